#pragma once

#include "scene/camera.h"
#include "scene/model.h"

namespace rastr {

// From where a model is best seen, and whether that is face on.
struct Viewpoint {
  Orbit orbit;
  bool face_on = false;
};

Viewpoint choose_viewpoint(const Model& model, DVec3 up);

}  // namespace rastr
