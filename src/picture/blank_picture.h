#pragma once

#include <optional>
#include <string>

#include "render/render.h"

namespace rastr {

// Watches the rows of a picture, or of all the frames of a sequence, to find out whether anything shows. It
// looks at pixels only until two differ.
class BlankPictureCheck {
 public:
  void add_rows(const Image& rows);
  void add_counts(const RenderStats& counts) { counts_ += counts; }
  void add(const BlankPictureCheck& later);

  bool is_uniform() const { return uniform_; }

  // A warning with the likely cause, or nothing when something shows. A picture of one colour may be drawn
  // again, to tell whether its objects have the background's colour.
  std::optional<std::string> warning(const Scene& scene, SimdLevel simd) const;

 private:
  std::optional<Rgba8> first_;
  bool uniform_ = true;
  RenderStats counts_;
};

}  // namespace rastr
