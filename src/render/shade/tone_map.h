#pragma once

#include "render/data/plan.h"
#include "render/simd/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// Khronos PBR Neutral: colours up to 0.8 lose only the Fresnel reflection's 0.04, and brighter ones fade to
// white.
HWY_INLINE Float3 khronos_pbr_neutral(Float3 color) {
  constexpr float knee = 0.8F - 0.04F;
  constexpr float headroom = 1 - knee;
  constexpr float desaturation = 0.15F;
  const Float darkest = smallest_of(color);
  color = color -
          all_three(select(less(darkest, splat(0.08F)), darkest - darkest * darkest * 6.25F, splat(0.04F)));
  const Float peak = max(largest_of(color), splat(knee));
  const Float new_peak = 1.0F - headroom * headroom / (peak + (headroom - knee));
  const Float whiteness = 1.0F - 1.0F / ((peak - new_peak) * desaturation + 1);
  return mix(color * (new_peak / peak), all_three(new_peak), whiteness);
}

// Stephen Hill's fit to the ACES reference and output transforms, with the usual gain that keeps mid-grey in
// place.
HWY_INLINE Float3 aces_filmic(const Float3& color) {
  const Mat3 aces_from_srgb(0.59719F, 0.07600F, 0.02840F, 0.35458F, 0.90834F, 0.13383F, 0.04823F, 0.01566F,
                            0.83777F);
  const Mat3 srgb_from_aces(1.60475F, -0.10208F, -0.00327F, -0.53108F, 1.10813F, -0.07276F, -0.07367F,
                            -0.00605F, 1.07602F);
  const auto curve = [](Float v) RASTR_INLINE {
    return (v * (v + 0.0245786F) - 0.000090537F) / (v * (v * 0.983729F + 0.4329510F) + 0.238081F);
  };
  return transform_vector(srgb_from_aces,
                          each_of(transform_vector(aces_from_srgb, color * splat(1 / 0.6F)), curve));
}

// Light as the plan's colour buffer takes it. Each fragment is mapped before the samples are averaged, so the
// edge of a bright highlight is as smooth as any other.
HWY_INLINE Float3 displayed(const Plan& plan, Float3 light) {
  const ToneMap& map = plan.image.tone_map;
  const bool is_final = plan.product != Product::radiance;
  light = each_of(light * splat(is_final ? map.exposure : 1),
                  [](Float value) RASTR_INLINE { return clamp(value, 0, 1e6F); });
  if (!is_final) return light;
  if (map.curve == ToneCurve::neutral) return saturate(khronos_pbr_neutral(light));
  return saturate(map.curve == ToneCurve::aces ? aces_filmic(light) : light);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
