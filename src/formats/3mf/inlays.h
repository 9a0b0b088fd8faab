#pragma once

#include <vector>

#include "scene/model.h"

namespace rastr::threemf {

// Where parts overlap, a slicer prints the later one. Lettering is often sunk flush into a body that way, and
// the two surfaces would z-fight. For a piece whose box lies in that of an earlier piece of another material,
// this moves the boxes' sides by a fraction of a pixel so that the later piece shows. The bounds of the whole
// stay as they are.
void separate_inlays(std::vector<Piece>& pieces);

}  // namespace rastr::threemf
