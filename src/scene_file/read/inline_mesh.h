#pragma once

#include "scene_file/node.h"

namespace rastr::scene_format {

// For a mesh that has `positions`.
Part read_inline_mesh(const Node& node, double crease_degrees);

}  // namespace rastr::scene_format
