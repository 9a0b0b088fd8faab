#pragma once

#include "scene/camera.h"

namespace rastr::mesa {

struct View {
  DMat4 view_from_world;
  DMat4 clip_from_view;
};

// For a camera that gives its eye, near and far, and its height if the projection is parallel.
View make_view(const Camera& camera, double aspect);

}  // namespace rastr::mesa
