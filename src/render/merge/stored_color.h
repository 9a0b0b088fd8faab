#pragma once

#include "math/color.h"
#include "render/simd/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// A raw image is OpenGL's 8-bit buffer, which rounds at every write. An sRGB image keeps floats until it is
// encoded.
HWY_INLINE Float as_stored(Float value, ColorSpace space) {
  return space == ColorSpace::raw ? round(value * 255) * (1.0F / 255) : value;
}

// Rounds a value from 0 to 1 to a multiple of 2^-16. Sums of up to 64 such are exact, so a pixel's average
// does not depend on the order in which its samples are added.
HWY_INLINE Float summable(Float value) {
  return (value + 128) - 128;
}

// One channel of what a clear to `color` stores.
HWY_INLINE Float cleared_channel(const Vec4& working, int channel, ColorSpace space) {
  const bool premultiplied = space == ColorSpace::srgb && channel < 3;
  return as_stored(splat(premultiplied ? working[channel] * working.a : working[channel]), space);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
