#pragma once

#include "scene/scene.h"

namespace rastr {

// The scene with every camera moved round its up axis.
Scene turned_scene(Scene scene, double degrees);

}  // namespace rastr
