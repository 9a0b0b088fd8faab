#pragma once

// The built-in studio, in view space: a bright ceiling over a darker floor, a large soft box to the upper
// left of the camera, and a strip light behind the subject to the right. Both functions have a mean of
// about 1.

#include "render/simd/functions.h"
#include "render/simd/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// What a matt white surface with this normal reflects. It is darker near the silhouette, so that a white
// model stands out from a white page.
HWY_INLINE Float studio_irradiance(const Float3& normal) {
  return dot(normal, splat(Vec3(-0.05F, 0.24F, 0.5F))) + 0.6F;
}

// What a metal shows in `direction`. Each edge blurs as the roughness grows, towards the irradiance.
HWY_INLINE Float studio_radiance(const Float3& direction, Float roughness) {
  const Float sharpness = 1.0F / (roughness * roughness * 1.6F + 0.04F);
  const auto step = [&](Float beyond_edge)
                        RASTR_INLINE { return smoothstep(beyond_edge * sharpness + 0.5F); };
  const auto soft_box = [&](const Vec3& toward, float cos_radius)
                            RASTR_INLINE { return step((dot(direction, splat(toward)) - cos_radius) * 2); };
  const Float room = mix(direction.y * -0.2F + 0.3F, direction.y * 0.25F + 0.75F,
                         step(direction.y + direction.z * 0.3F + 0.15F));
  const Float sharp =
      room + soft_box({-0.55F, 0.6F, 0.58F}, 0.88F) * 2.2F + soft_box({0.9F, 0.25F, -0.36F}, 0.9F) * 1.3F;
  return mix(sharp, studio_irradiance(direction), smoothstep(roughness * 1.25F - 0.25F));
}

// A metal has no diffuse term to show the key light by, so it reflects the studio more brightly instead.
HWY_INLINE Float studio_reflection(const Float3& direction, Float roughness, Float metalness) {
  return studio_radiance(direction, roughness) * (metalness * (1.0F - roughness * 0.7F) + 1);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
