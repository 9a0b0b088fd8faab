#pragma once

#include "render/shade/interpolate.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// The texture's working colour, with straight alpha, filtered over each fragment's footprint.
void sample_texture(const Sampler& sampler, const Gradient3& coordinates, int count, Rgba& out);

// Its part for a texture without texels.
void sample_procedural(const Sampler& sampler, const Gradient3& coordinates, int count, Rgba& out);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
