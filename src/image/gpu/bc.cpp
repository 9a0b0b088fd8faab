// The block compression formats: S3TC (BC1 to BC3), RGTC (BC4 and BC5) and BPTC (BC7).

#include <algorithm>
#include <bit>
#include <cmath>
#include <string_view>

#include "image/gpu/blocks.h"

namespace rastr::gpu {
namespace {

Rgba8 from_rgb565(int color) {
  const auto channel = [](int value, int bits) {
    return static_cast<uint8_t>(replicate_bits(value, bits, 8));
  };
  return {channel(color >> 11, 5), channel(color >> 5 & 63, 6), channel(color & 31, 5), 255};
}

// In BC1 alone, endpoints in rising order select three colours and a transparent black.
Block decode_s3tc_colors(const uint8_t* bytes, bool is_bc1) {
  const auto ends = load_unaligned<std::array<uint16_t, 2>>(bytes);
  const Rgba8 a = from_rgb565(ends[0]);
  const Rgba8 b = from_rgb565(ends[1]);
  const auto mix = [&](int of_a, int of_b) {
    const auto channel = [&](int x, int y) {
      return static_cast<uint8_t>((of_a * x + of_b * y + 1) / (of_a + of_b));
    };
    return Rgba8{channel(a.r, b.r), channel(a.g, b.g), channel(a.b, b.b), 255};
  };
  const bool has_three = is_bc1 && ends[0] <= ends[1];
  const std::array palette{a, b, has_three ? mix(1, 1) : mix(2, 1), has_three ? Rgba8{} : mix(1, 2)};
  const auto indices = load_unaligned<uint32_t>(bytes + 4);
  Block block;
  for (int i = 0; i < 16; ++i) block[i] = palette[indices >> 2 * i & 3];
  return block;
}

std::array<uint8_t, 16> decode_rgtc_channel(const uint8_t* bytes, bool is_signed) {
  const auto end = [&](int i) { return is_signed ? static_cast<int8_t>(bytes[i]) + 127 : bytes[i]; };
  const int top = is_signed ? 254 : 255;
  const int steps = end(0) > end(1) ? 7 : 5;
  const auto at_step = [&](int step) {
    const int sum = (steps - step) * std::max(end(0), 0) + step * std::max(end(1), 0);
    return static_cast<uint8_t>((sum * 255 + steps * top / 2) / (steps * top));
  };
  std::array<uint8_t, 8> palette{at_step(0), at_step(steps), 0, 0, 0, 0, 0, 255};
  for (int step = 1; step < steps; ++step) palette[step + 1] = at_step(step);
  const uint64_t indices = load_unaligned<uint64_t>(bytes) >> 16;
  std::array<uint8_t, 16> values{};
  for (int i = 0; i < 16; ++i) values[i] = palette[indices >> 3 * i & 7];
  return values;
}

struct Bc7Mode {
  int subsets, partition_bits, rotation_bits, selection_bits, color_bits, alpha_bits;
  int p_bits;  // to a subset: one that its endpoints share, or one for each
  int index_bits, second_index_bits;
};

constexpr std::array<Bc7Mode, 8> bc7_modes{{{3, 4, 0, 0, 4, 0, 2, 3, 0},
                                            {2, 6, 0, 0, 6, 0, 1, 3, 0},
                                            {3, 6, 0, 0, 5, 0, 0, 2, 0},
                                            {2, 6, 0, 0, 7, 0, 2, 2, 0},
                                            {1, 0, 2, 1, 5, 6, 0, 2, 3},
                                            {1, 0, 2, 0, 7, 8, 0, 2, 2},
                                            {1, 0, 0, 0, 7, 7, 2, 4, 0},
                                            {2, 6, 0, 0, 5, 5, 2, 2, 0}}};

// Each texel's subset, in one bit or two, from the least significant.
constexpr std::array<uint16_t, 64> bc7_two_subsets{
    0xcccc, 0x8888, 0xeeee, 0xecc8, 0xc880, 0xfeec, 0xfec8, 0xec80, 0xc800, 0xffec, 0xfe80, 0xe800, 0xffe8,
    0xff00, 0xfff0, 0xf000, 0xf710, 0x008e, 0x7100, 0x08ce, 0x008c, 0x7310, 0x3100, 0x8cce, 0x088c, 0x3110,
    0x6666, 0x366c, 0x17e8, 0x0ff0, 0x718e, 0x399c, 0xaaaa, 0xf0f0, 0x5a5a, 0x33cc, 0x3c3c, 0x55aa, 0x9696,
    0xa55a, 0x73ce, 0x13c8, 0x324c, 0x3bdc, 0x6996, 0xc33c, 0x9966, 0x0660, 0x0272, 0x04e4, 0x4e40, 0x2720,
    0xc936, 0x936c, 0x39c6, 0x639c, 0x9336, 0x9cc6, 0x817e, 0xe718, 0xccf0, 0x0fcc, 0x7744, 0xee22};
constexpr std::array<uint32_t, 64> bc7_three_subsets{
    0xaa685050, 0x6a5a5040, 0x5a5a4200, 0x5450a0a8, 0xa5a50000, 0xa0a05050, 0x5555a0a0, 0x5a5a5050,
    0xaa550000, 0xaa555500, 0xaaaa5500, 0x90909090, 0x94949494, 0xa4a4a4a4, 0xa9a59450, 0x2a0a4250,
    0xa5945040, 0x0a425054, 0xa5a5a500, 0x55a0a0a0, 0xa8a85454, 0x6a6a4040, 0xa4a45000, 0x1a1a0500,
    0x0050a4a4, 0xaaa59090, 0x14696914, 0x69691400, 0xa08585a0, 0xaa821414, 0x50a4a450, 0x6a5a0200,
    0xa9a58000, 0x5090a0a8, 0xa8a09050, 0x24242424, 0x00aa5500, 0x24924924, 0x24499224, 0x50a50a50,
    0x500aa550, 0xaaaa4444, 0x66660000, 0xa5a0a5a0, 0x50a050a0, 0x69286928, 0x44aaaa44, 0x66666600,
    0xaa444444, 0x54a854a8, 0x95809580, 0x96969600, 0xa85454a8, 0x80959580, 0xaa141414, 0x96960000,
    0xaaaa1414, 0xa05050a0, 0xa0a5a5a0, 0x96000000, 0x40804080, 0xa9a8a9a8, 0xaaaaaa44, 0x2a4a5254};

// The anchor texels, whose indices lack their top bit, as a hexadecimal digit for each partition. Texel 0 is
// the first subset's.
constexpr std::string_view bc7_second_of_two =
    "fffffffffffffffff282288f28228822ff6828ff28222ff66268ff22fffff22f";
constexpr std::string_view bc7_second_of_three =
    "33ff83ff88666533338f336a588685ff8f356a8ff3f5ffff3f55585a5a8dfc33";
constexpr std::string_view bc7_third_of_three =
    "f883ff38fffffff8f8f3f8f83f6affa8f3faa89a6f8f3668f3ffffffffff3ff8";

bool is_bc7_anchor(int texel, int subsets, int partition) {
  const char digit = "0123456789abcdef"[texel];
  if (texel == 0 || subsets == 1) return texel == 0;
  if (subsets == 2) return bc7_second_of_two[partition] == digit;
  return bc7_second_of_three[partition] == digit || bc7_third_of_three[partition] == digit;
}

using Bc7Endpoints = std::array<std::array<int, 4>, 6>;

Bc7Endpoints read_bc7_endpoints(BlockBits& bits, const Bc7Mode& mode) {
  const auto width = [&](int c) { return c < 3 ? mode.color_bits : mode.alpha_bits; };
  Bc7Endpoints ends{};
  for (int c = 0; c < 4; ++c) {
    for (int i = 0; i < 2 * mode.subsets; ++i) ends[i][c] = bits.read(width(c));
  }
  const int extra = mode.p_bits > 0 ? 1 : 0;
  for (int i = 0, p_bit = 0; i < 2 * mode.subsets; ++i) {
    if (i % 2 < mode.p_bits) p_bit = bits.read(1);
    for (int c = 0; c < 4; ++c) {
      ends[i][c] = width(c) == 0 ? 255 : replicate_bits(ends[i][c] << extra | p_bit, width(c) + extra, 8);
    }
  }
  return ends;
}

// From 0 to 64.
std::array<int, 16> read_bc7_weights(BlockBits& bits, int width, int subsets, int partition) {
  const int top = (1 << width) - 1;
  std::array<int, 16> weights{};
  for (int i = 0; i < 16; ++i)
    weights[i] = (bits.read(is_bc7_anchor(i, subsets, partition) ? width - 1 : width) * 64 + top / 2) / top;
  return weights;
}

}  // namespace

Rgba8 normal_from_xy(uint8_t x, uint8_t y) {
  const int z_squared = 255 * 255 - (2 * x - 255) * (2 * x - 255) - (2 * y - 255) * (2 * y - 255);
  return {x, y, static_cast<uint8_t>(128 + std::sqrt(static_cast<float>(std::max(z_squared, 0))) / 2), 255};
}

Block decode_bc1(const uint8_t* bytes) {
  return decode_s3tc_colors(bytes, true);
}

Block decode_bc1_opaque(const uint8_t* bytes) {
  Block block = decode_bc1(bytes);
  for (Rgba8& texel : block) texel.a = 255;
  return block;
}

Block decode_bc2(const uint8_t* bytes) {
  Block block = decode_s3tc_colors(bytes + 8, false);
  for (int i = 0; i < 16; ++i) block[i].a = (bytes[i / 2] >> i % 2 * 4 & 15) * 17;
  return block;
}

Block decode_bc3(const uint8_t* bytes) {
  Block block = decode_s3tc_colors(bytes + 8, false);
  const std::array<uint8_t, 16> alpha = decode_rgtc_channel(bytes, false);
  for (int i = 0; i < 16; ++i) block[i].a = alpha[i];
  return block;
}

template <bool IsSigned>
Block decode_bc4(const uint8_t* bytes) {
  Block block;
  std::ranges::transform(decode_rgtc_channel(bytes, IsSigned), block.begin(), [](uint8_t v) {
    return Rgba8{v, v, v, 255};
  });
  return block;
}

template <bool IsSigned>
Block decode_bc5(const uint8_t* bytes) {
  Block block;
  std::ranges::transform(decode_rgtc_channel(bytes, IsSigned), decode_rgtc_channel(bytes + 8, IsSigned),
                         block.begin(), normal_from_xy);
  return block;
}

template Block decode_bc4<false>(const uint8_t*);
template Block decode_bc4<true>(const uint8_t*);
template Block decode_bc5<false>(const uint8_t*);
template Block decode_bc5<true>(const uint8_t*);

Block decode_bc7(const uint8_t* bytes) {
  if (bytes[0] == 0) return {};  // a reserved mode
  const int mode_index = std::countr_zero(bytes[0]);
  const Bc7Mode& mode = bc7_modes[mode_index];
  BlockBits bits(bytes);
  bits.read(mode_index + 1);
  const int partition = bits.read(mode.partition_bits);
  const int rotation = bits.read(mode.rotation_bits);
  const bool swaps_weights = bits.read(mode.selection_bits) != 0;
  const Bc7Endpoints ends = read_bc7_endpoints(bits, mode);
  std::array<int, 16> color_weights = read_bc7_weights(bits, mode.index_bits, mode.subsets, partition);
  std::array<int, 16> alpha_weights =
      mode.second_index_bits > 0 ? read_bc7_weights(bits, mode.second_index_bits, 1, 0) : color_weights;
  if (swaps_weights) std::swap(color_weights, alpha_weights);

  Block block;
  for (int i = 0; i < 16; ++i) {
    const size_t subset = mode.subsets == 1   ? 0
                          : mode.subsets == 2 ? bc7_two_subsets[partition] >> i & 1
                                              : bc7_three_subsets[partition] >> 2 * i & 3;
    std::array<uint8_t, 4> texel{};
    for (int c = 0; c < 4; ++c) {
      const int weight = c < 3 ? color_weights[i] : alpha_weights[i];
      texel[c] = (ends[2 * subset][c] * (64 - weight) + ends[2 * subset + 1][c] * weight + 32) >> 6;
    }
    if (rotation > 0) std::swap(texel[3], texel[rotation - 1]);
    block[i] = std::bit_cast<Rgba8>(texel);
  }
  return block;
}

}  // namespace rastr::gpu
