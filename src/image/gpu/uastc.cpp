// UASTC, Geldreich's subset of ASTC with a simpler block layout.

#include <algorithm>
#include <bit>
#include <span>
#include <string_view>

#include "image/gpu/blocks.h"

namespace rastr::gpu {
namespace {

// Each texel's subset.
constexpr auto uastc_two_subsets = std::to_array<std::string_view>(
    {"0011001100110011", "0001000100010001", "1000100010001000", "0001001100110111", "1111111011101100",
     "0011011101111111", "1110110010000000", "1111111011001000", "0000000000010011", "1100100000000000",
     "0000000101111111", "1111111111101000", "1110100000000000", "1111111100000000", "0000111111111111",
     "1111111111110000", "1000111011111111", "1111111101110001", "0111001100010000", "0011000100000000",
     "0000100011001110", "1111111101110011", "1000110011001110", "0011000100010000", "1111011101110011",
     "0110011001100110", "1111000000001111", "1010101010101010", "1111000011110000", "1001001101101100"});
constexpr auto uastc_three_subsets = std::to_array<std::string_view>(
    {"0000000011221122", "1111111100002222", "1111000000002222", "1111222200000000", "1120112011201120",
     "0112011201120112", "0211021102110211", "2000200021112111", "2012201220122012", "1111000022221111",
     "0022001100110022"});
constexpr auto uastc_mode_7_subsets = std::to_array<std::string_view>(
    {"0000111100000000", "0010001000100010", "1100110010000000", "0000000100110011", "1111111100001111",
     "0100010001000100", "0001001111111111", "0111001100110011", "1100000000111100", "0111011100000000",
     "0000000011101110", "1100000000001100", "0111001100000000", "0000000111111111", "1111111111110110",
     "1100110011001000", "1111111110001000", "0011011011001000", "1111011100000000"});
constexpr auto uastc_one_subset = std::to_array<std::string_view>({"0000000000000000"});

struct UastcMode {
  int code, code_bits;
  int hint_bits;  // for transcoding to other formats
  int channels;   // 2 is luminance and alpha
  int radix;      // of the digit above an endpoint's bits: 3 for a trit, 5 for a quint, 1 for none
  int endpoint_bits, weight_bits, planes;
  int subsets = 1;
  std::span<const std::string_view> partitions = uastc_one_subset;
};

constexpr int solid_color_code = 0x17;

// Modes 0 to 18, less the solid colour, which is 8.
constexpr auto uastc_modes = std::to_array<UastcMode>({
    {0x01, 4, 15, 3, 3, 6, 4, 1},
    {0x35, 6, 15, 3, 1, 8, 2, 1},
    {0x1d, 5, 15, 3, 1, 4, 3, 1, 2, uastc_two_subsets},
    {0x03, 5, 15, 3, 3, 2, 2, 1, 3, uastc_three_subsets},
    {0x13, 5, 15, 3, 5, 3, 2, 1, 2, uastc_two_subsets},
    {0x0b, 5, 15, 3, 1, 8, 3, 1},
    {0x1b, 5, 15, 3, 5, 5, 2, 2},
    {0x07, 5, 15, 3, 5, 3, 2, 1, 2, uastc_mode_7_subsets},
    {0x0f, 5, 23, 4, 1, 4, 2, 1, 2, uastc_two_subsets},
    {0x02, 3, 17, 4, 3, 4, 4, 1},
    {0x00, 2, 17, 4, 3, 4, 2, 2},
    {0x06, 3, 17, 4, 3, 6, 3, 1},
    {0x1f, 5, 23, 4, 1, 8, 1, 2},
    {0x0d, 5, 23, 4, 1, 8, 2, 1},
    {0x05, 7, 23, 2, 1, 8, 4, 1},
    {0x15, 6, 23, 2, 1, 8, 2, 1, 2, uastc_two_subsets},
    {0x25, 6, 23, 2, 1, 8, 2, 2},
    {0x09, 4, 15, 3, 1, 5, 5, 1},
});

// ASTC's endpoint unquantization. The lowest bit mirrors the value, the others are spread over nine bits, and
// the trit or quint adds a multiple of a step.
int unquantize_endpoint(int digit, int bits, const UastcMode& mode) {
  if (mode.radix == 1) return replicate_bits(bits, mode.endpoint_bits, 8);
  const int high = bits >> 1;
  int value = 0;
  switch (mode.radix << mode.endpoint_bits) {
    case 12:
      value = 93 * digit + 0x116 * high;
      break;
    case 40:
      value = 26 * digit + (high << 7 | high << 1 | high >> 1);
      break;
    case 48:
      value = 22 * digit + (high << 6 | high);
      break;
    case 160:
      value = 6 * digit + (high << 5 | high >> 3);
      break;
    default:  // 192 levels
      value = 5 * digit + (high << 4 | high >> 4);
  }
  const int mirror = (bits & 1) * 0x1ff;
  return (mirror & 0x80) | (value ^ mirror) >> 2;
}

// For each subset and channel, the low endpoint and then the high one.
std::array<int, 18> read_uastc_endpoints(BlockBits& bits, const UastcMode& mode) {
  const int count = 2 * mode.channels * mode.subsets;
  std::array<int, 18> values{};
  // The digits come first, five trits or three quints to a number.
  const int group = mode.radix == 3 ? 5 : 3;
  for (int first = 0; mode.radix > 1 && first < count; first += group) {
    constexpr std::array bits_for_trits{0, 2, 4, 5, 7, 8};
    const int size = std::min(group, count - first);
    int packed = bits.read(mode.radix == 3 ? bits_for_trits[size] : 7);
    for (int i = 0; i < size; ++i, packed /= mode.radix) values[first + i] = packed % mode.radix;
  }
  for (int i = 0; i < count; ++i)
    values[i] = unquantize_endpoint(values[i], bits.read(mode.endpoint_bits), mode);
  return values;
}

Block solid_block(Rgba8 color) {
  Block block;
  block.fill(color);
  return block;
}

}  // namespace

Block decode_uastc(const uint8_t* bytes) {
  constexpr Rgba8 error_color{255, 0, 255, 255};
  BlockBits bits(bytes);
  if (bits.peek(5) == solid_color_code) {
    return solid_block(std::bit_cast<Rgba8>(static_cast<uint32_t>(load_unaligned<uint64_t>(bytes) >> 5)));
  }
  const auto* mode = std::ranges::find_if(
      uastc_modes, [&](const UastcMode& each) { return bits.peek(each.code_bits) == each.code; });
  if (mode == uastc_modes.end()) return solid_block(error_color);
  bits.read(mode->code_bits + mode->hint_bits);
  const size_t partition = bits.read(static_cast<int>(std::bit_width(mode->partitions.size() - 1)));
  if (partition >= mode->partitions.size()) return solid_block(error_color);
  const int second_plane_channel = mode->planes == 1 ? -1 : mode->channels == 2 ? 1 : bits.read(2);
  const std::array<int, 18> endpoints = read_uastc_endpoints(bits, *mode);

  Block block;
  std::array<bool, 3> has_begun{};
  for (int i = 0; i < 16; ++i) {
    // A subset's first texel is its anchor, whose weights lack their top bit.
    const int subset = mode->partitions[partition][i] - '0';
    std::array<int, 2> weights{};
    for (int plane = 0; plane < mode->planes; ++plane) {
      const int weight =
          replicate_bits(bits.read(mode->weight_bits - (has_begun[subset] ? 0 : 1)), mode->weight_bits, 6);
      weights[plane] = weight > 32 ? weight + 1 : weight;
    }
    has_begun[subset] = true;

    std::array<uint8_t, 4> texel{255, 255, 255, 255};
    for (int c = 0; c < mode->channels; ++c) {
      const int* ends = &endpoints[2 * (subset * mode->channels + c)];
      const int weight = weights[c == second_plane_channel ? 1 : 0];
      texel[c] = (257 * (ends[0] * (64 - weight) + ends[1] * weight) + 32) >> 14;
    }
    block[i] =
        mode->channels == 2 ? Rgba8{texel[0], texel[0], texel[0], texel[1]} : std::bit_cast<Rgba8>(texel);
  }
  return block;
}

}  // namespace rastr::gpu
