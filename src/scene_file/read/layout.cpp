#include "scene_file/read/layout.h"

#include <algorithm>

namespace rastr::scene_format {

Layout::Layout(const Node& size, const ImageSettings& image) {
  if (!size) return;
  const auto written = size.as<DVec2>();
  const DVec2 actual(image.width, image.height);
  scale_ = std::min(actual.x / written.x, actual.y / written.y);
  corner_ = (actual - written * scale_) / 2.0;
  whole_ = placed({0, 0, static_cast<int>(written.x), static_cast<int>(written.y)});
}

// Edges are rounded, not sizes, so that panes which met still do.
Rect Layout::placed(const Rect& rect) const {
  const auto corner = [&](int x, int y) {
    constexpr double most = max_window_coordinate;
    return glm::ivec2(glm::clamp(glm::floor(corner_ + DVec2(x, y) * scale_ + 0.5), -most, most));
  };
  const glm::ivec2 low = corner(rect.x, rect.y);
  const glm::ivec2 size = glm::min(corner(rect.x_end(), rect.y_end()) - low, max_window_coordinate);
  return {low.x, low.y, size.x, size.y};
}

}  // namespace rastr::scene_format
