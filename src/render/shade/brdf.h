#pragma once

// The lobes of glTF's materials. Each is multiplied by pi, so that a light of intensity 1 lights a white matt
// surface to 1.

#include "render/data/surface.h"
#include "render/simd/functions.h"
#include "render/simd/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

inline constexpr float min_roughness = 0.04F;  // a perfect mirror would never show a point light

// Schlick's approximation of the Fresnel term rises from f0 to f90 by this.
HWY_INLINE Float schlick_weight(Float cosine) {
  const Float x = clamp(1.0F - cosine, 1e-3F, 1);
  return x * x * (x * x) * x;
}

HWY_INLINE Float ggx_masking(Float cosine, Float alpha_squared) {
  return sqrt(cosine * cosine * (1.0F - alpha_squared) + alpha_squared);
}

// The GGX distribution (Walter et al., 2007) times Smith's height-correlated visibility (Heitz, 2014).
// `view_masking` is ggx_masking() of n_v, which all lights share.
HWY_INLINE Float ggx_lobe(Float n_l, Float n_v, Float n_h, Float alpha_squared, Float view_masking) {
  const Float spread = (1.0F - n_h * n_h) + n_h * n_h * alpha_squared;
  return alpha_squared * 0.5F /
         (spread * spread * (n_l * view_masking + n_v * ggx_masking(n_l, alpha_squared)));
}
HWY_INLINE Float ggx_lobe(Float n_l, Float n_v, Float n_h, Float alpha_squared) {
  return ggx_lobe(n_l, n_v, n_h, alpha_squared, ggx_masking(n_v, alpha_squared));
}

// The same with a width of its own along x and y (Burley, 2012). The vectors are in the tangent frame.
HWY_INLINE Float anisotropic_ggx_lobe(const Float3& light, const Float3& view, const Float3& half,
                                      Float alpha_x, Float alpha_y) {
  const Float3 squeezed{half.x / alpha_x, half.y / alpha_y, half.z};
  const Float spread = dot(squeezed, squeezed);
  const auto masking = [&](const Float3& v) RASTR_INLINE {
    const Float3 stretched{v.x * alpha_x, v.y * alpha_y, v.z};
    return sqrt(dot(stretched, stretched));
  };
  return 0.5F / max(alpha_x * alpha_y * spread * spread * (light.z * masking(view) + view.z * masking(light)),
                    splat(1e-12F));
}

// The "Charlie" distribution and its shadowing, from Estevez and Kulla (2017).
HWY_INLINE Float sheen_lobe(Float n_l, Float n_v, Float n_h, Float roughness) {
  const Float alpha = roughness * roughness;
  const Float smooth = (1.0F - alpha) * (1.0F - alpha);
  const auto term = [&](int i) RASTR_INLINE {
    return smooth * (smooth_sheen_fit[i] - rough_sheen_fit[i]) + rough_sheen_fit[i];
  };
  const auto fit = [&](Float x) RASTR_INLINE {
    return term(0) / (term(1) * pow(x, term(2)) + 1) + term(3) * x + term(4);
  };
  const Float at_half = fit(splat(0.5F));
  const auto lambda = [&](Float cosine) RASTR_INLINE {
    const Float from_end = fit(min(cosine, 1.0F - cosine));
    return exp2(select(less(cosine, splat(0.5F)), from_end, at_half * 2 - from_end) * 1.44269504F);
  };
  const Float distribution = (1.0F / alpha + 2) * pow(1.0F - n_h * n_h, 0.5F / alpha) * 0.5F;
  return distribution / max((lambda(n_v) + lambda(n_l) + 1) * (n_v * n_l * 4), splat(1e-6F));
}

// The reflectance of a thin film over a base of reflectance `f0`, by Belcour and Barla (2017): Airy's sum to
// two terms, integrated over the eye's sensitivity in Fourier space. `thickness` is in nanometres.
Float3 iridescent_fresnel(float film_ior, Float n_v, Float thickness, const Float3& f0);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
