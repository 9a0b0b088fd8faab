#pragma once

#include "scene_file/read/reading.h"

namespace rastr::scene_format {

// Warns of each mesh, material and texture that an edit made or changed, and that nothing has used: the edit
// has no effect, and its name is probably mistyped.
void warn_of_unused_edits(const Json& root, Reading& reading);

}  // namespace rastr::scene_format
