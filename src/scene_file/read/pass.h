#pragma once

#include "scene_file/read/reading.h"

namespace rastr::scene_format {

extern const Type a_pass;
// A pass has these, and the top level has them as the defaults of every pass.
extern const std::array<Key, 9> pass_default_keys;

// Reads `passes`, or `objects` as the one pass.
void read_passes(const Node& top_level, Reading& reading);

}  // namespace rastr::scene_format
