#include "formats/gltf/meshopt_version_1.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>

#include "platform/unaligned.h"

namespace rastr::gltf {
namespace {

constexpr size_t delta_group_size = 16;
constexpr size_t most_block_elements = 256;

// The deltas of one byte position, for each element of a block.
using ByteDeltas = std::array<uint8_t, most_block_elements>;

// Reads as zeros past the end, and remembers that it did.
class DeltaReader {
 public:
  explicit DeltaReader(std::string_view bytes) : bytes_(bytes) {}

  bool ended_exactly() const { return at_ == bytes_.size(); }
  bool overran() const { return at_ > bytes_.size(); }

  // Passes over `count` bytes, and returns where they begin.
  size_t skip(size_t count) { return (at_ += count) - count; }
  unsigned two_bits(size_t start, size_t field) const { return byte(start + field / 4) >> field % 4 * 2 & 3; }

  void read(unsigned control, size_t count, ByteDeltas& deltas) {
    constexpr std::array<unsigned, 5> widths = {0, 1, 2, 4, 8};
    if (control >= 2) {
      for (size_t i = 0; i < count; ++i) deltas[i] = control == 2 ? 0 : byte(at_++);
      return;
    }
    const size_t groups = (count + delta_group_size - 1) / delta_group_size;
    const size_t header = skip((groups + 3) / 4);
    for (size_t group = 0; group < groups; ++group)
      read_group(widths[control + two_bits(header, group)], &deltas[group * delta_group_size]);
  }

 private:
  uint8_t byte(size_t at) const { return at < bytes_.size() ? static_cast<uint8_t>(bytes_[at]) : 0; }

  // A packed delta of all ones stands for a whole byte, which follows the group. Single bits are packed from
  // the low end, and wider fields from the high end.
  void read_group(unsigned bits, uint8_t* out) {
    if (bits == 0 || bits == 8) {
      for (size_t i = 0; i < delta_group_size; ++i) out[i] = bits == 0 ? 0 : byte(at_++);
      return;
    }
    const size_t packed = skip(delta_group_size * bits / 8);
    const unsigned sentinel = (1U << bits) - 1;
    for (size_t i = 0; i < delta_group_size; ++i) {
      const size_t shift = bits == 1 ? i % 8 : 8 - bits - i * bits % 8;
      const unsigned delta = byte(packed + i * bits / 8) >> shift & sentinel;
      out[i] = delta == sentinel ? byte(at_++) : static_cast<uint8_t>(delta);
    }
  }

  std::string_view bytes_;
  size_t at_ = 0;
};

// Adds zigzag-encoded deltas to each field of `bits` bits, with no carry between the fields.
uint32_t add_zigzag_fields(uint32_t previous, uint32_t deltas, unsigned bits) {
  const uint32_t mask = (1U << bits) - 1;
  uint32_t sum = 0;
  for (unsigned shift = 0; shift < 32; shift += bits) {
    const uint32_t code = deltas >> shift & mask;
    const uint32_t delta = (code & 1) != 0 ? ~(code >> 1) : code >> 1;
    sum |= (((previous >> shift) + delta) & mask) << shift;
  }
  return sum;
}

// A channel is four bytes of each element. Its mode is 0 for 8-bit deltas, 1 for 16-bit ones, or 2 for XOR,
// with a rotation in the high half.
bool is_channel_mode(char mode) {
  return mode == 0 || mode == 1 || (mode & 15) == 2;
}

uint32_t next_in_channel(uint32_t previous, uint32_t deltas, uint8_t mode) {
  if (mode < 2) return add_zigzag_fields(previous, deltas, mode == 0 ? 8 : 16);
  return previous ^ std::rotr(deltas, mode >> 4);
}

template <class Unsigned>
void decode_colors(std::span<char> elements) {
  using Signed = std::make_signed_t<Unsigned>;
  constexpr int64_t full = std::numeric_limits<Unsigned>::max();
  std::array<Unsigned, 4> color{};
  for (size_t at = 0; at + sizeof color <= elements.size(); at += sizeof color) {
    std::memcpy(color.data(), &elements[at], sizeof color);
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
    std::memcpy(&elements[at], color.data(), sizeof color);
  }
}

}  // namespace

bool decode_attributes_version_1(std::string_view stream, size_t stride, std::span<char> out) {
  constexpr size_t shortest_tail = 24;
  const size_t channels = stride / 4;
  const size_t tail = std::max(stride + channels, shortest_tail);
  if (stream.size() < 1 + tail) return false;
  const std::string_view modes = stream.substr(stream.size() - channels);
  if (!std::ranges::all_of(modes, is_channel_mode)) return false;

  DeltaReader reader(stream.substr(1, stream.size() - 1 - tail));
  const size_t block_elements =
      std::min(8192 / stride / delta_group_size * delta_group_size, most_block_elements);
  const char* previous = modes.data() - stride;  // the baseline element
  std::array<ByteDeltas, 4> deltas{};
  for (size_t first = 0; first < out.size() && !reader.overran(); first += block_elements * stride) {
    const size_t count = std::min(block_elements, (out.size() - first) / stride);
    const size_t controls = reader.skip(channels);
    for (size_t channel = 0; channel < channels; ++channel) {
      for (size_t k = 0; k < 4; ++k)
        reader.read(reader.two_bits(controls, channel * 4 + k), count, deltas[k]);
      auto value = load_unaligned<uint32_t>(previous + channel * 4);
      for (size_t i = 0; i < count; ++i) {
        uint32_t joined = 0;
        for (size_t k = 0; k < 4; ++k) joined |= uint32_t{deltas[k][i]} << 8 * k;
        value = next_in_channel(value, joined, static_cast<uint8_t>(modes[channel]));
        std::memcpy(&out[first + i * stride + channel * 4], &value, sizeof value);
      }
    }
    previous = &out[first + (count - 1) * stride];
  }
  return reader.ended_exactly();
}

void decode_color_filter(std::span<char> elements, size_t stride) {
  if (stride == 4) {
    decode_colors<uint8_t>(elements);
  } else {
    decode_colors<uint16_t>(elements);
  }
}

}  // namespace rastr::gltf
