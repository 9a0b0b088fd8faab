#pragma once

#include <cstdint>
#include <vector>

#include "image/image.h"
#include "math/vectors.h"

namespace rastr {

// Rows of every buffer that a render yields. Those that Scene::outputs does not ask for are empty.
// All but the colours come from one sample of each pixel, the one nearest its centre.
struct Frame {
  int top = 0;  // of these rows in the whole picture
  Image color;
  std::vector<Image> targets;  // as in Scene::targets
  Raster<float> depth;         // the distance along the view direction; infinity where nothing wrote depth
  Image normals;               // view space, as (n + 1) / 2; transparent where nothing was drawn
  Raster<uint32_t> ids;        // see object_names(); 0 where nothing was drawn
  Raster<uint8_t> stencil;
  double far = 1;         // the farthest far plane of the scene's cameras
  Raster<Vec4> floats{};  // in place of `color`, in the renderer's own passes
};

}  // namespace rastr
