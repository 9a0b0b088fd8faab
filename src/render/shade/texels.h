#pragma once

#include "render/plan/surface.h"
#include "render/shade/planes.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// One filtered fetch for each fragment, at a level of detail that is not yet clamped.
void probe_texture(const Sampler& sampler, const Mipmaps& mipmaps, const Planes3& at, const Plane& lod,
                   int count, Rgba& out);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
