#pragma once

#include "scene_file/read/reading.h"

namespace rastr::scene_format {

extern const Record mesh_record;

// By name or from a definition.
ModelPtr use_mesh(const Node& use, Reading& reading);
ModelPtr read_mesh(const Node& node, Reading& reading);

}  // namespace rastr::scene_format
