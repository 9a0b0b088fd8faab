#include "image/gpu/texel_format.h"

#include <bit>

#include "image/codecs/decoder.h"

namespace rastr::gpu {
namespace {

struct NamedFormat {
  std::array<uint32_t, 3> dxgi;    // typeless, UNORM and sRGB
  std::array<uint32_t, 4> vulkan;  // UNORM and sRGB
  TexelFormat format;
};

constexpr TexelFormat in_blocks(size_t bytes, Block (*decode)(const uint8_t*)) {
  return {.bytes = bytes, .decode_block = decode};
}

constexpr TexelFormat in_floats(size_t channels, size_t bytes) {
  return {.bytes = channels * bytes, .float_bytes = bytes};
}

constexpr auto named_formats = std::to_array<NamedFormat>({
    {{60, 61}, {9, 15}, {1, {0xff}}},
    {{65}, {}, {1, {0, 0, 0, 0xff}}},
    {{48, 49}, {16, 22}, {2, {0xff, 0xff00}}},
    {{}, {23, 29}, {3, {0xff, 0xff00, 0xff0000}}},
    {{}, {30, 36}, {3, {0xff0000, 0xff00, 0xff}}},
    {{27, 28, 29}, {37, 43, 51, 57}, {4, {0xff, 0xff00, 0xff0000, 0xff000000}}},
    {{90, 87, 91}, {44, 50}, {4, {0xff0000, 0xff00, 0xff, 0xff000000}}},
    {{92, 88, 93}, {}, {4, {0xff0000, 0xff00, 0xff}}},
    {{}, {2}, {2, {0xf000, 0xf00, 0xf0, 0xf}}},
    {{}, {3}, {2, {0xf0, 0xf00, 0xf000, 0xf}}},
    {{115}, {1000340000}, {2, {0xf00, 0xf0, 0xf, 0xf000}}},
    {{85}, {4}, {2, {0xf800, 0x7e0, 0x1f}}},
    {{}, {5}, {2, {0x1f, 0x7e0, 0xf800}}},
    {{}, {6}, {2, {0xf800, 0x7c0, 0x3e, 1}}},
    {{}, {7}, {2, {0x3e, 0x7c0, 0xf800, 1}}},
    {{86}, {8}, {2, {0x7c00, 0x3e0, 0x1f, 0x8000}}},
    {{}, {58}, {4, {0x3ff00000, 0xffc00, 0x3ff, 0xc0000000}}},
    {{23, 24}, {64}, {4, {0x3ff, 0xffc00, 0x3ff00000, 0xc0000000}}},
    {{56}, {70}, {2, {0xffff}}},
    {{35}, {77}, {4, {0xffff, 0xffff0000}}},
    {{}, {84}, {6, {0xffff, 0xffff0000, 0xffff00000000}}},
    {{11}, {91}, {8, {0xffff, 0xffff0000, 0xffff00000000, 0xffff000000000000}}},
    {{54}, {76}, in_floats(1, 2)},
    {{}, {90}, in_floats(3, 2)},
    {{10}, {97}, in_floats(4, 2)},
    {{41}, {100}, in_floats(1, 4)},
    {{6}, {106}, in_floats(3, 4)},
    {{2}, {109}, in_floats(4, 4)},
    {{}, {131, 132}, in_blocks(8, decode_bc1_opaque)},
    {{70, 71, 72}, {133, 134}, in_blocks(8, decode_bc1)},
    {{73, 74, 75}, {135, 136}, in_blocks(16, decode_bc2)},
    {{76, 77, 78}, {137, 138}, in_blocks(16, decode_bc3)},
    {{79, 80}, {139}, in_blocks(8, decode_bc4<false>)},
    {{81}, {140}, in_blocks(8, decode_bc4<true>)},
    {{82, 83}, {141}, in_blocks(16, decode_bc5<false>)},
    {{84}, {142}, in_blocks(16, decode_bc5<true>)},
    {{97, 98, 99}, {145, 146}, in_blocks(16, decode_bc7)},
});

template <class Numbers>
std::optional<TexelFormat> find_named_format(Numbers NamedFormat::*numbers, uint32_t number) {
  for (const NamedFormat& named : named_formats) {
    if (number != 0 && std::ranges::count(named.*numbers, number) > 0) return named.format;
  }
  return std::nullopt;
}

Rgba8 texel_from_fields(const uint8_t* bytes, const TexelFormat& format) {
  uint64_t word = 0;
  std::memcpy(&word, bytes, format.bytes);
  const auto field = [&](uint64_t mask) -> uint8_t {
    if (mask == 0) return 255;
    const int shift = std::countr_zero(mask);
    const uint64_t top = mask >> shift;
    const uint64_t value = (word & mask) >> shift;
    return top == 255 ? value : (value * 255 + top / 2) / top;
  };
  const auto [red, green, blue, alpha] = format.masks;
  if (green == 0) return {field(red), field(red), field(red), field(alpha)};
  if (blue == 0) return normal_from_xy(field(red), field(green));
  return {field(red), field(green), field(blue), field(alpha)};
}

Rgba8 texel_from_floats(const uint8_t* bytes, const TexelFormat& format) {
  const int channels = static_cast<int>(format.bytes / format.float_bytes);
  Vec4 texel(1);
  for (int c = 0; c < channels; ++c) {
    texel[c] = format.float_bytes == 2 ? float_from_half(load_unaligned<uint16_t>(bytes + 2 * c))
                                       : load_unaligned<float>(bytes + 4 * c);
  }
  return quantized(channels == 1 ? Vec4(Vec3(texel.r), 1) : texel, /*linear=*/true);
}

void finish_level_row(const Level& level, RowReducer& reducer) {
  if (level.convert)
    std::transform(reducer.row(), reducer.row() + level.width, reducer.row(), std::cref(level.convert));
  reducer.finish_row();
}

}  // namespace

uint64_t TexelFormat::image_bytes(uint64_t width, uint64_t height) const {
  return bytes * (decode_block != nullptr ? divide_up(width, 4) * divide_up(height, 4) : width * height);
}

std::optional<TexelFormat> dxgi_format(uint32_t number) {
  return find_named_format(&NamedFormat::dxgi, number);
}

std::optional<TexelFormat> vulkan_format(uint32_t number) {
  return find_named_format(&NamedFormat::vulkan, number);
}

Image decode_block_rows(const Level& level, const std::function<void(std::span<Block>)>& read_row) {
  RowReducer reducer(level.width, level.height, level.halvings);
  std::vector<Block> blocks(divide_up(level.width, 4));
  for (uint64_t y = 0; y < level.height; ++y) {
    if (y % 4 == 0) read_row(blocks);
    Rgba8* row = reducer.row();
    for (uint64_t x = 0; x < level.width; ++x) row[x] = blocks[x / 4][y % 4 * 4 + x % 4];
    finish_level_row(level, reducer);
  }
  return std::move(reducer).image();
}

Image decode_level(const Level& level, const TexelFormat& format, const ByteStream& read_bytes) {
  std::vector<uint8_t> stored(format.image_bytes(level.width, 1));
  if (format.decode_block != nullptr) {
    return decode_block_rows(level, [&](std::span<Block> blocks) {
      read_bytes(stored);
      for (size_t i = 0; i < blocks.size(); ++i) blocks[i] = format.decode_block(&stored[i * format.bytes]);
    });
  }
  const auto decode_texel = format.float_bytes > 0 ? texel_from_floats : texel_from_fields;
  RowReducer reducer(level.width, level.height, level.halvings);
  for (uint64_t y = 0; y < level.height; ++y) {
    read_bytes(stored);
    Rgba8* row = reducer.row();
    for (uint64_t x = 0; x < level.width; ++x) row[x] = decode_texel(&stored[x * format.bytes], format);
    finish_level_row(level, reducer);
  }
  return std::move(reducer).image();
}

Rgba8 unpremultiplied(Rgba8 texel) {
  if (texel.a == 0) return texel;
  const auto channel = [&](int value) {
    return static_cast<uint8_t>(std::min((value * 255 + texel.a / 2) / texel.a, 255));
  };
  return {channel(texel.r), channel(texel.g), channel(texel.b), texel.a};
}

}  // namespace rastr::gpu
