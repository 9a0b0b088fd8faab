#pragma once

#include <optional>
#include <vector>

#include "scene/camera.h"
#include "scene/model.h"

namespace rastr {

// From where a model is best seen, and whether that is face on.
struct Viewpoint {
  Orbit orbit;
  bool face_on = false;
};

Viewpoint choose_viewpoint(const Model& model, DVec3 up);

// The size, in the model's units, at which its points close up into a surface. None when they are too few to
// be one.
std::optional<double> surface_point_size(const Model& model);

}  // namespace rastr
