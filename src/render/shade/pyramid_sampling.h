#pragma once

#include "render/data/lighting.h"
#include "render/simd/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

struct Float4 {
  Float3 rgb;
  Float alpha;
};

// A trilinear fetch. `u` and `v` are shares of the size from the top left.
Float4 sample_pyramid(const Pyramid& pyramid, Float u, Float v, Float level);
// Four such, half a texel apart, which hides the texels of a level that is much enlarged.
Float4 sample_pyramid_smoothly(const Pyramid& pyramid, Float u, Float v, Float level);

// From one of plan/albedo_tables.h.
Float3 look_up_albedo(const Pyramid& table, Float n_v, Float roughness);

// The place of a direction, of any length, in an equirectangular image.
struct SkyPlace {
  Float u, v;
};
SkyPlace sky_place(const Float3& direction);

// What a white metal reflects of the sky, less its suns, around a direction in view space. At roughness 1
// that is also what a white matt surface with this normal reflects.
Float3 sky_radiance(const SkyLight& light, const Float3& direction, Float roughness);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
