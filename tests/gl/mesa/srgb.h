#pragma once

#include <cmath>

#include "math/color.h"

namespace rastr::mesa {

inline float decode_srgb(float encoded) {
  return encoded <= 0.04045F ? encoded / 12.92F : std::pow((encoded + 0.055F) / 1.055F, 2.4F);
}

inline float encode_srgb(float linear) {
  return linear <= 0.0031308F ? linear * 12.92F : 1.055F * std::pow(linear, 1 / 2.4F) - 0.055F;
}

// The numbers that shaders work on.
inline Vec4 decoded(Color color, ColorSpace space) {
  if (space == ColorSpace::raw) return color;
  return {decode_srgb(color.r), decode_srgb(color.g), decode_srgb(color.b), color.a};
}

}  // namespace rastr::mesa
