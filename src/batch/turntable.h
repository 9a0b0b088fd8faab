#pragma once

#include <vector>

#include "formats/scene/scene_file.h"

namespace rastr {

// The edits that take the scene's camera round its `up` axis, counter-clockwise seen from above.
std::vector<SceneEdit> turntable_edits(const Scene& scene, double degrees);

}  // namespace rastr
