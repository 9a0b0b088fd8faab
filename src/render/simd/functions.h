#pragma once

// Transcendental functions from the basic operations, so that their bits do not depend on a library.

#include "render/simd/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// The coefficients run from the constant term up.
template <class... Rest>
HWY_INLINE Float polynomial(Float x, float first, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return splat(first);
  } else {
    return polynomial(x, rest...) * x + first;
  }
}

// For a normal x > 0. The series is atanh's, on a mantissa brought between sqrt(1/2) and sqrt(2).
HWY_INLINE Float log2(Float x) {
  const Int exponent = shift_right<23>(as_int(x) - 0x3f3504f3);
  const Float mantissa = as_float(as_int(x) - shift_left<23>(exponent));
  const Float t = (mantissa - 1) / (mantissa + 1);
  return to_float(exponent) + t * polynomial(t * t, 2.88539008F, 0.961796694F, 0.577078016F, 0.412198583F);
}

// Good to 0.002, and exact at powers of two: enough to choose a mip level.
HWY_INLINE Float rough_log2(Float x) {
  const Float m = as_float((as_int(x) & 0x7fffff) + 0x3f800000) - 1;
  return to_float(shift_right<23>(as_int(x)) - 127) + m * polynomial(m, 1.4235F, -0.5797F, 0.1562F);
}

// The fast inverse square root, without its Newton step. Within 3.5%, for x >= 0. Halving a float's bits
// about halves its logarithm.
HWY_INLINE Float rough_inverse_sqrt(Float x) {
  return as_float(splat_int(0x5f37642f) - shift_right<1>(as_int(x)));
}

// Never below 2^-60, which keeps later products clear of slow subnormal numbers.
HWY_INLINE Float exp2(Float x) {
  x = clamp(x, -60, 60);
  const Int whole = nearest_int(x);
  const Float series = polynomial(x - to_float(whole), 1.0F, 0.693147181F, 0.240226507F, 0.0555041087F,
                                  0.00961812911F, 0.00133335581F, 0.000154035304F);
  return as_float(as_int(series) + shift_left<23>(whole));
}

HWY_INLINE Float pow(Float base, float exponent) {
  return exp2(log2(clamp(base, 1e-30F, 1e30F)) * exponent);
}

HWY_INLINE Float pow(Float base, Float exponent) {
  return exp2(log2(clamp(base, 1e-30F, 1e30F)) * exponent);
}

// The cosine of an angle in turns, from the sine's Taylor series. It is off by at most 2e-4.
HWY_INLINE Float cos_turns(Float turns) {
  const Float t = 0.25F - abs(turns - round(turns));
  return t * polynomial(t * t, 6.28318531F, -41.3417022F, 81.6052493F, -76.7058597F);
}

// The angle of (x, y) in turns, from -0.5 to 0.5.
HWY_INLINE Float atan2_turns(Float y, Float x) {
  const Float t = min(abs(x), abs(y)) / max(max(abs(x), abs(y)), splat(1e-30F));
  Float turns = t * polynomial(t * t, 0.15915482F, -0.0530394639F, 0.0316273344F, -0.0214029404F,
                               0.0132299859F, -0.0057869423F, 0.00121727333F);
  turns = select(less(abs(x), abs(y)), 0.25F - turns, turns);
  turns = select(less(x, splat(0)), 0.5F - turns, turns);
  return select(less(y, splat(0)), -turns, turns);
}

// Rises smoothly from 0 to 1 as x does.
HWY_INLINE Float smoothstep(Float x) {
  x = saturate(x);
  return x * x * (3.0F - x * 2);
}

// For 0 <= x <= 1. The curve is a Chebyshev fit in the fourth root, off by at most 1e-5.
HWY_INLINE Float encode_srgb(Float x, Float fourth_root) {
  const Float curve = polynomial(fourth_root, -0.0616297056F, 0.164974F, 1.244214F, -0.557555649F,
                                 0.272752244F, -0.0627589915F);
  return select(less(x, splat(0.0031308F)), x * 12.92F, curve);
}

HWY_INLINE Float encode_srgb(Float x) {
  return encode_srgb(x, sqrt(sqrt(x)));
}

HWY_INLINE Float decode_srgb(Float x) {
  return select(less(x, splat(0.04045F)), x * (1 / 12.92F), pow((x + 0.055F) * (1 / 1.055F), 2.4F));
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
