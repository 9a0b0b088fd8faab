#include "math/color.h"

#include "math/elementary.h"

namespace rastr {

float linear_from_srgb(float encoded) {
  if (encoded <= 0.04045F) return encoded / 12.92F;
  return static_cast<float>(portable_pow((encoded + 0.055) / 1.055, 2.4));
}

float srgb_from_linear(float linear) {
  if (linear <= 0.0031308F) return linear * 12.92F;
  return static_cast<float>(1.055 * portable_pow(linear, 1 / 2.4) - 0.055);
}

Color srgb_from_linear(Vec4 linear) {
  return {srgb_from_linear(linear.r), srgb_from_linear(linear.g), srgb_from_linear(linear.b), linear.a};
}

Vec4 working_color(Color color, ColorSpace space) {
  if (space == ColorSpace::raw) return color;
  return {linear_from_srgb(color.r), linear_from_srgb(color.g), linear_from_srgb(color.b), color.a};
}

const std::array<float, 256>& linear_from_srgb_bytes() {
  static const auto table = [] {
    std::array<float, 256> values{};
    for (int i = 0; i < 256; ++i) values[i] = linear_from_srgb(static_cast<float>(i) / 255);
    return values;
  }();
  return table;
}

}  // namespace rastr
