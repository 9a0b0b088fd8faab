#include "render/shade/brdf.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// The Fourier transform of the CIE's matching functions, as Gaussians, in linear sRGB. `path` is in
// nanometres and `shift` in turns.
HWY_INLINE Float3 eye_sensitivity(Float path, const Float3& shift) {
  const Float phase = path * 1e-9F;  // in turns for each cycle a metre
  const auto gaussian = [&](float weight, float frequency, float variance, Float turns) RASTR_INLINE {
    constexpr float four_pi_squared_log2_e = 56.9553F;
    return cos_turns(phase * frequency + turns) * exp2(phase * phase * (-variance * four_pi_squared_log2_e)) *
           (weight * std::sqrt(6.28318531F * variance) / 1.0685e-7F);
  };
  const Float3 xyz{gaussian(5.4856e-13F, 1.6810e6F, 4.3278e9F, shift.x) +
                       gaussian(9.7470e-14F, 2.2399e6F, 4.5282e9F, shift.x),
                   gaussian(4.4201e-13F, 1.7953e6F, 9.3046e9F, shift.y),
                   gaussian(5.2481e-13F, 2.2084e6F, 6.6121e9F, shift.z)};
  const Mat3 srgb_from_xyz(3.2404542F, -0.9692660F, 0.0556434F, -1.5371385F, 1.8760108F, -0.2040259F,
                           -0.4985314F, 0.0415560F, 1.0572252F);
  return transform_vector(srgb_from_xyz, xyz);
}

HWY_INLINE Float schlick_between(Float ior, Float outer_ior, Float cosine) {
  const Float amplitude = (ior - outer_ior) / (ior + outer_ior);
  return mix(amplitude * amplitude, splat(1), schlick_weight(cosine));
}

}  // namespace

Float3 iridescent_fresnel(float film_ior, Float n_v, Float thickness, const Float3& f0) {
  // A film of no thickness is no film.
  const Float ior = smoothstep(thickness * (1 / 0.03F)) * (film_ior - 1) + 1;
  const Float inner_cosine = sqrt(saturate(1.0F - (1.0F - n_v * n_v) / (ior * ior)));
  const Float top = schlick_between(ior, splat(1), n_v);
  const Float3 base_ior = each_of(f0, [](Float reflectance) RASTR_INLINE {
    const Float amplitude = sqrt(clamp(reflectance, 0, 0.9999F));
    return (amplitude + 1) / (1.0F - amplitude);
  });
  const Float3 bottom =
      each_of(base_ior, [&](Float base) RASTR_INLINE { return schlick_between(base, ior, inner_cosine); });
  // Reflection off a denser medium turns the phase by half.
  const Float3 shift = each_of(
      base_ior, [&](Float base) RASTR_INLINE { return select(less(base, ior), splat(1), splat(0.5F)); });
  const Float path = ior * thickness * inner_cosine * 2;

  const Float3 round_trip =
      each_of(bottom * top, [](Float both) RASTR_INLINE { return clamp(both, 1e-5F, 0.9999F); });
  const Float3 inner = bottom * each_of(round_trip, [&](Float both) RASTR_INLINE {
                         return (1.0F - top) * (1.0F - top) / (1.0F - both);
                       });
  const Float3 decay = each_of(round_trip, [](Float both) RASTR_INLINE { return sqrt(both); });
  Float3 sum = all_three(top) + inner;
  Float3 amplitude = inner - all_three(1.0F - top);
  for (const float order : {1.0F, 2.0F}) {
    amplitude = amplitude * decay;
    sum = sum + amplitude * eye_sensitivity(path * order, shift * splat(order)) * splat(2);
  }
  return saturate(sum);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
