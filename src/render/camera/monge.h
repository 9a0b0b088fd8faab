#pragma once

#include <vector>

#include "math/rect.h"
#include "render/camera/subject.h"
#include "scene/camera.h"

namespace rastr {

struct Pane {
  Camera camera;
  Rect viewport;
};

// The camera alone, or the four views of its Monge sheet. The sheet is in first-angle projection: the plan
// lies under the front view and the view from the left lies to its right, all three aligned and at one scale.
std::vector<Pane> panes_of(const Camera& camera, const Rect& viewport, const Subject& subject);

}  // namespace rastr
