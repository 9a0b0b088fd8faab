#pragma once

#include "scene_file/read/reading.h"

namespace rastr::scene_format {

extern const Record material_record;

// By name or from a definition.
MaterialPtr use_material(const Node& use, Reading& reading);
MaterialPtr read_material(const Node& node, Reading& reading);

}  // namespace rastr::scene_format
