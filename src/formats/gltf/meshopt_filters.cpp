#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>

#include "formats/gltf/meshopt.h"
#include "platform/error.h"
#include "platform/unaligned.h"

namespace rastr::gltf {
namespace {

template <class Element, auto filter>
void filter_each(std::span<char> elements) {
  for (size_t at = 0; at + sizeof(Element) <= elements.size(); at += sizeof(Element)) {
    const auto result = filter(load_unaligned<Element>(&elements[at]));
    static_assert(sizeof result == sizeof(Element));
    std::memcpy(&elements[at], &result, sizeof result);
  }
}

// Rounds ties to even: in the sum, the last place is 1, and the low bits are the integer. So a damaged file's
// value wraps round, where a conversion would be undefined.
template <class Signed>
Signed nearest_component(float value) {
  constexpr float shifter = 3 << 22;
  return static_cast<Signed>(std::bit_cast<uint32_t>(value + shifter));
}

// YCoCg and alpha to RGBA.
template <class Unsigned>
std::array<Unsigned, 4> color_from_ycocg(std::array<Unsigned, 4> color) {
  using Signed = std::make_signed_t<Unsigned>;
  constexpr int64_t full = std::numeric_limits<Unsigned>::max();
  // The highest bit of the fourth component marks how many bits the components have.
  const int64_t top = (int64_t{1} << std::bit_width(color[3] | 1U)) - 1;
  const int64_t luma = color[0];
  const int64_t orange = int64_t{std::bit_cast<Signed>(color[1])};
  const int64_t green = int64_t{std::bit_cast<Signed>(color[2])};
  const int64_t alpha = color[3] & top >> 1;
  const std::array rgba = {luma + orange - green, luma + green, luma - orange - green,
                           alpha << 1 | (alpha & 1)};
  for (size_t k = 0; k < 4; ++k)
    color[k] = static_cast<Unsigned>((std::clamp<int64_t>(rgba[k], 0, top) * full + top / 2) / top);
  return color;
}

// The third component holds the value that stands for 1.
template <class Signed>
std::array<Signed, 4> unit_from_octahedral(std::array<Signed, 4> in) {
  float x = in[0];
  float y = in[1];
  const float z = static_cast<float>(in[2]) - (std::abs(x) + std::abs(y));
  const float fold = std::max(-z, 0.0F);
  x -= std::copysign(fold, x);
  y -= std::copysign(fold, y);
  // Its components are whole numbers, so only a zero vector is shorter than 1.
  const float squared_length = std::max(x * x + (y * y + z * z), 1.0F);
  const float scale = std::numeric_limits<Signed>::max() / std::sqrt(squared_length);
  return {nearest_component<Signed>(x * scale), nearest_component<Signed>(y * scale),
          nearest_component<Signed>(z * scale), in[3]};
}

// The largest component is left out. The fourth value holds its place in two bits, and the rest of 1 above
// them.
std::array<int16_t, 4> quaternion_from_smallest_three(std::array<int16_t, 4> in) {
  const float scale = 1 / std::sqrt(2.0F) / static_cast<float>(in[3] | 3);
  const float x = static_cast<float>(in[0]) * scale;
  const float y = static_cast<float>(in[1]) * scale;
  const float z = static_cast<float>(in[2]) * scale;
  const std::array values{std::sqrt(std::max(1 - (x * x + (y * y + z * z)), 0.0F)), x, y, z};
  std::array<int16_t, 4> out{};
  for (int k = 0; k < 4; ++k) out[(in[3] + k) & 3] = nearest_component<int16_t>(values[k] * 32767);
  return out;
}

// A signed exponent of 8 bits, above a signed mantissa of 24.
float float_from_exponential(uint32_t in) {
  const auto power = std::bit_cast<float>(((in >> 24) + 127) << 23 & 0x7f800000);
  return power * static_cast<float>(static_cast<int32_t>(in << 8) >> 8);
}

}  // namespace

MeshoptFilter meshopt_filter(std::string_view name, size_t stride) {
  if (name.empty() || name == "NONE") return nullptr;
  if (name == "COLOR" && stride == 4) return filter_each<std::array<uint8_t, 4>, color_from_ycocg<uint8_t>>;
  if (name == "COLOR" && stride == 8) return filter_each<std::array<uint16_t, 4>, color_from_ycocg<uint16_t>>;
  if (name == "OCTAHEDRAL" && stride == 4)
    return filter_each<std::array<int8_t, 4>, unit_from_octahedral<int8_t>>;
  if (name == "OCTAHEDRAL" && stride == 8)
    return filter_each<std::array<int16_t, 4>, unit_from_octahedral<int16_t>>;
  if (name == "QUATERNION" && stride == 8)
    return filter_each<std::array<int16_t, 4>, quaternion_from_smallest_three>;
  if (name == "EXPONENTIAL" && stride % 4 == 0) return filter_each<uint32_t, float_from_exponential>;
  throw Error("the meshopt filter is unknown, or does not suit the byteStride");
}

}  // namespace rastr::gltf
