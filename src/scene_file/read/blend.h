#pragma once

#include "scene_file/node.h"

namespace rastr::scene_format {

extern const Record blend_record;

BlendState read_blend(const Node& node);

}  // namespace rastr::scene_format
