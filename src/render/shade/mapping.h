#pragma once

#include "render/shade/interpolate.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// The texture coordinates of a batch. Their third is set only for a procedural or a volume.
// `mesh_positions` is read when the surface maps by position.
void map_coordinates(const Sampler& sampler, const Interpolants& in, const Gradient3& mesh_positions,
                     Gradient3& out);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
