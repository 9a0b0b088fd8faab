#pragma once

#include "scene/camera.h"
#include "scene/model.h"
#include "studio/stance.h"

namespace rastr {

// The direction from which a model is best seen.
struct Viewpoint {
  enum class Kind { three_quarter, face_on, relief };

  Orbit orbit;
  Kind kind = Kind::three_quarter;
};

struct ViewpointOptions {
  DVec3 up;
  bool keeps_materials = true;  // so that their colours show, and their single sides are culled
  bool tilts_relief = true;
  const SurfaceSample* surface = nullptr;  // if set, the view that shows the most of it is chosen
};

Viewpoint choose_viewpoint(const Model& model, const ViewpointOptions& options);

}  // namespace rastr
