#pragma once

#include "render/shade/lights.h"
#include "render/shade/sampling.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// Samples a surface's layers at a batch's fragments. `points` has their final normals.
void find_layer_points(MapReader& maps, const Fragments& fragments, const SurfacePoints& points,
                       LayerPoints& out);

// Just the share of the light that passes straight through, before any metal.
void find_transmission(MapReader& maps, Varying& out);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
