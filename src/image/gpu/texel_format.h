#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "image/codecs/byte_stream.h"
#include "image/gpu/blocks.h"

namespace rastr::gpu {

// How texels are stored: in blocks, as floats, or as unsigned bit fields. Red alone is shown as grey, and red
// and green alone as a normal map.
struct TexelFormat {
  size_t bytes = 0;                 // of a block or a texel
  std::array<uint64_t, 4> masks{};  // of the fields for red, green, blue and alpha
  size_t float_bytes = 0;           // of each channel
  Block (*decode_block)(const uint8_t* bytes) = nullptr;

  uint64_t image_bytes(uint64_t width, uint64_t height) const;
  // The most texels that `size` bytes hold.
  uint64_t texels_in(uint64_t size) const { return size / bytes * (decode_block != nullptr ? 16 : 1); }
};

// By their numbers in Direct3D and in Vulkan. Empty for a format that is not read.
std::optional<TexelFormat> dxgi_format(uint32_t number);
std::optional<TexelFormat> vulkan_format(uint32_t number);

// A stored mipmap level's size, how often to halve it further, and how to convert its texels.
struct Level {
  uint64_t width = 0;
  uint64_t height = 0;
  int halvings = 0;
  std::function<Rgba8(Rgba8)> convert{};  // applied to each texel, if set
};

Image decode_level(const Level& level, const TexelFormat& format, const ByteStream& read_bytes);
// `read_row` fills in the next row of blocks.
Image decode_block_rows(const Level& level, const std::function<void(std::span<Block>)>& read_row);

Rgba8 unpremultiplied(Rgba8 texel);

}  // namespace rastr::gpu
