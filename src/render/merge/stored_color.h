#pragma once

#include <bit>

#include "math/color.h"
#include "render/simd/functions.h"
#include "render/simd/vectors.h"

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

// RGBA bytes in the order that memory has them, from values between 0 and 1.
HWY_INLINE Int to_bytes(const Float3& rgb, Float alpha) {
  static_assert(std::endian::native == std::endian::little);
  return nearest_int(rgb.x * 255) | shift_left<8>(nearest_int(rgb.y * 255)) |
         shift_left<16>(nearest_int(rgb.z * 255)) | shift_left<24>(nearest_int(alpha * 255));
}

HWY_INLINE Int encode_pixels(Float3 rgb, Float alpha, ColorSpace space) {
  if (space == ColorSpace::srgb) {
    if (!all(equal(alpha, splat(1)))) rgb = rgb * where(is_positive(alpha), 1.0F / alpha);
    rgb = each_of(saturate(rgb), [](Float value) RASTR_INLINE { return encode_srgb(value); });
  }
  return to_bytes(rgb, alpha);
}

// What a clear to `color` leaves in the picture, at one sample a pixel.
HWY_INLINE Int cleared_pixel(const Vec4& working, ColorSpace space) {
  const auto channel = [&](int c) RASTR_INLINE { return cleared_channel(working, c, space); };
  return encode_pixels({channel(0), channel(1), channel(2)}, channel(3), space);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
