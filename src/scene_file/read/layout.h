#pragma once

#include <optional>

#include "math/rect.h"
#include "scene/image_settings.h"
#include "scene_file/node.h"

namespace rastr::scene_format {

// Takes viewports and scissors from the size that they were written for to the middle of the image.
class Layout {
 public:
  // `size` is the image's "layout" key, given or not.
  Layout(const Node& size, const ImageSettings& image);

  // The viewport of a pass that gives none.
  const std::optional<Rect>& whole() const { return whole_; }
  Rect place(const Node& rect) const { return placed(rect.as<Rect>()); }

 private:
  Rect placed(const Rect& rect) const;

  double scale_ = 1;
  DVec2 corner_{0};
  std::optional<Rect> whole_;
};

}  // namespace rastr::scene_format
