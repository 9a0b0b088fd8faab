#include "formats/model/baking.h"

#include <algorithm>
#include <array>

#include "math/color.h"

namespace rastr {
namespace {

// Enough that every byte survives being decoded and encoded.
constexpr int encoding_steps = 4095;

int nearest_step(float value, int steps) {
  return value > 0 ? static_cast<int>(std::min(value, 1.0F) * static_cast<float>(2 * steps) + 1) / 2 : 0;
}

}  // namespace

Rgba8 nearest_texel(const Bitmap& bitmap, DVec2 place) {
  const Image& image = bitmap.slices()[0];
  return image.at(static_cast<int>(place.x * image.width), static_cast<int>(place.y * image.height));
}

Vec4 linear_texel(const Bitmap& bitmap, DVec2 place) {
  const Rgba8 texel = nearest_texel(bitmap, place);
  const std::array<float, 256>& linear = linear_from_srgb_bytes();
  return {linear[texel.r], linear[texel.g], linear[texel.b], static_cast<float>(texel.a) / 255};
}

Rgba8 encoded_texel(Vec4 linear) {
  static const auto table = [] {
    std::array<uint8_t, encoding_steps + 1> bytes{};
    for (int i = 0; i <= encoding_steps; ++i)
      bytes[i] = data_byte(srgb_from_linear(static_cast<float>(i) / encoding_steps));
    return bytes;
  }();
  const auto encode = [](float value) { return table[nearest_step(value, encoding_steps)]; };
  return {encode(linear.r), encode(linear.g), encode(linear.b), data_byte(linear.a)};
}

uint8_t data_byte(float value) {
  return static_cast<uint8_t>(nearest_step(value, 255));
}

}  // namespace rastr
