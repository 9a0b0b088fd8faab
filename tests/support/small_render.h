#pragma once

#include <string>
#include <string_view>

#include "render/render.h"
#include "scene/scene.h"
#include "support/loading.h"
#include "support/temp_folder.h"

namespace rastr::testing {

// Takes any bytes as far as a small picture, in little time and memory. They can refer to nothing but
// sample_companions(). Bad input throws an Error, and anything else is a bug.
class SmallRenderer {
 public:
  SmallRenderer();

  Scene read(std::string_view scene) const;
  // The studio's scene for a model. `variety` picks the look and the extras.
  Scene show(const std::string& name, std::string_view model, size_t variety = 0) const;
  // Shrinks the scene first.
  static Frame draw(Scene scene, const RenderOptions& options = {});

  const TempFolder& folder() const { return folder_; }
  // With low limits, and the folder as its root.
  Loading context() const;

 private:
  TempFolder folder_;
};

}  // namespace rastr::testing
