#pragma once

#include "render/shade/interpolate.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// Tilts the front side's unit normals by the surface's normal map and bump map. The tangents come from how
// the position and the texture coordinates change over the screen, so a mesh needs none of its own.
void add_relief(const Interpolants& in, const Gradient3& mesh_positions, Planes3& normals);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
