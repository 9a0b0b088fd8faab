#include "render/data/view.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace rastr {

View resampled(View view, const Rect& from, int width, int height) {
  const DMat4 stretch = scaling(DVec3(width, height, 1) / DVec3(from.width, from.height, 1)) *
                        translation({-from.x, -from.y, 0});
  const auto placed = [&](int x, int y) {
    return glm::ivec2(glm::round(transform_point(stretch, {x, y, 0})));
  };
  const glm::ivec2 low = placed(view.viewport.x, view.viewport.y);
  const glm::ivec2 size = placed(view.viewport.x_end(), view.viewport.y_end()) - low;
  view.viewport = {low.x, low.y, size.x, size.y};
  view.window_from_view = stretch * view.window_from_view;
  return view;
}

Rect pixels_between(DVec2 low, DVec2 high, const Rect& within) {
  if (!(low.x <= high.x && low.y <= high.y)) return within;
  const auto pixel = [&](DVec2 at) {
    return glm::ivec2(
        glm::floor(glm::clamp(at, DVec2(within.x, within.y), DVec2(within.x_end(), within.y_end()))));
  };
  const glm::ivec2 first = pixel(low - 1.0);
  const glm::ivec2 size = pixel(high + 2.0) - first;
  return {first.x, first.y, size.x, size.y};
}

Footprint footprint_of(const Bounds& box, const DMat4& window_from_box, const Rect& viewport, double slack) {
  constexpr double endless = std::numeric_limits<double>::infinity();
  Footprint footprint{false, true, DVec2(endless), DVec2(-endless), endless, endless};
  const DVec2 low = DVec2(viewport.x, viewport.y) - (slack + 1);
  const DVec2 high = DVec2(viewport.x_end(), viewport.y_end()) + (slack + 1);
  unsigned beyond_all = ~0U;
  for (int i = 0; i < 8; ++i) {
    const DVec4 p = window_from_box * DVec4(box.corner(i), 1);
    // The slack in depth leaves a vertex on a plane to the rasteriser's own arithmetic.
    const double depth_slack = 1e-5 * std::abs(p.w);
    unsigned beyond = 0;
    for (const double inside : {p.x - low.x * p.w, high.x * p.w - p.x, p.y - low.y * p.w, high.y * p.w - p.y,
                                p.z + depth_slack, p.w + depth_slack - p.z}) {
      beyond = 2 * beyond + (inside < 0 ? 1 : 0);
    }
    beyond_all &= beyond;
    footprint.in_front = footprint.in_front && p.z > 0 && p.w > 0;
    footprint.low = glm::min(footprint.low, DVec2(p) / p.w);
    footprint.high = glm::max(footprint.high, DVec2(p) / p.w);
    footprint.nearest_depth = std::min(footprint.nearest_depth, p.z / p.w);
    footprint.nearest_w = std::min(footprint.nearest_w, p.w);
  }
  footprint.outside = beyond_all != 0;
  return footprint;
}

}  // namespace rastr
