#pragma once

#include "formats/3mf/archive.h"
#include "formats/3mf/model_part.h"

namespace rastr::threemf {

// A slicer's project stores its modifiers, support blockers and negative volumes as ordinary meshes, and says
// only in a file of its own that they are not printed. This removes them from the root part.
void remove_slicer_helpers(Archive& archive, ModelPart& root, const Limit& nesting);

}  // namespace rastr::threemf
