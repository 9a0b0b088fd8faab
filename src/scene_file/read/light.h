#pragma once

#include <vector>

#include "scene_file/node.h"

namespace rastr::scene_format {

extern const Type a_light;

std::vector<Light> read_lights(const Node& list);

}  // namespace rastr::scene_format
