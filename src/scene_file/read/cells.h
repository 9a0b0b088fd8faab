#pragma once

#include "scene_file/read/reading.h"

namespace rastr::scene_format {

extern const Type a_cell;
extern const Type a_portal;

// Reads `cells` and `portals`.
void read_cells(const Node& top_level, Reading& reading);

}  // namespace rastr::scene_format
