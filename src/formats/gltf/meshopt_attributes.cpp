#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "formats/gltf/meshopt.h"
#include "platform/unaligned.h"

namespace rastr::gltf {
namespace {

constexpr size_t delta_group_size = 16;
constexpr size_t max_block_elements = 256;

// The deltas of one byte position, for each element of a block.
using ByteDeltas = std::array<uint8_t, max_block_elements>;
// The bits of each delta, for the four values of a group's header.
using DeltaWidths = std::array<unsigned, 4>;

// Returns the group's length, which is at most 24 bytes. A packed delta of all ones stands for a whole byte,
// which follows the group. Single bits are packed from the low end, and wider fields from the high end.
template <unsigned bits>
size_t unpack_delta_group(const uint8_t* in, uint8_t* out) {
  constexpr unsigned sentinel = (1U << bits) - 1;
  size_t length = delta_group_size * bits / 8;
#pragma GCC unroll 16
  for (size_t i = 0; i < delta_group_size; ++i) {
    const size_t shift = bits == 1 ? i % 8 : 8 - bits - i * bits % 8;
    const unsigned delta = in[i * bits / 8] >> shift & sentinel;
    const unsigned escaped = (delta + 1) >> bits;  // as arithmetic, since a branch would be unpredictable
    out[i] = static_cast<uint8_t>(delta ^ ((delta ^ in[length]) & (0 - escaped)));
    length += escaped;
  }
  return length;
}

// Stops reading once it has passed the blocks' end. The stream's tail has at least 24 bytes, so a group that
// begins before that end needs no further check.
class DeltaReader {
 public:
  DeltaReader(std::string_view stream, size_t tail)
      : bytes_(reinterpret_cast<const uint8_t*>(stream.data())), end_(stream.size() - tail) {}

  bool ended_exactly() const { return at_ == end_; }
  bool overran() const { return at_ > end_; }

  // Passes over `count` bytes, and returns where they begin.
  size_t skip(size_t count) { return (at_ += count) - count; }
  unsigned two_bits(size_t start, size_t field) const {
    return overran() ? 0 : bytes_[start + field / 4] >> field % 4 * 2 & 3;
  }

  void read_groups(const DeltaWidths& widths, size_t count, ByteDeltas& deltas) {
    const size_t groups = (count + delta_group_size - 1) / delta_group_size;
    const size_t header = skip((groups + 3) / 4);
    for (size_t group = 0; group < groups && !overran(); ++group)
      read_group(widths[two_bits(header, group)], &deltas[group * delta_group_size]);
  }

  // Version 1 chooses among four encodings for each byte position.
  void read_controlled(unsigned control, size_t count, ByteDeltas& deltas) {
    if (control < 2) {
      read_groups(control == 0 ? DeltaWidths{0, 1, 2, 4} : DeltaWidths{1, 2, 4, 8}, count, deltas);
    } else if (control == 2) {
      deltas.fill(0);
    } else {
      read_literal(count, deltas.data());
    }
  }

 private:
  void read_literal(size_t count, uint8_t* out) {
    const size_t start = skip(count);
    if (!overran()) std::memcpy(out, bytes_ + start, count);
  }

  void read_group(unsigned bits, uint8_t* out) {
    if (bits == 0) std::memset(out, 0, delta_group_size);
    if (bits == 1) at_ += unpack_delta_group<1>(bytes_ + at_, out);
    if (bits == 2) at_ += unpack_delta_group<2>(bytes_ + at_, out);
    if (bits == 4) at_ += unpack_delta_group<4>(bytes_ + at_, out);
    if (bits == 8) read_literal(delta_group_size, out);
  }

  const uint8_t* bytes_;
  size_t end_;
  size_t at_ = 1;  // after the version
};

// Adds zigzag-encoded deltas to each field of `bits` bits, with no carry between the fields.
template <unsigned bits>
uint32_t add_zigzag_fields(uint32_t previous, uint32_t codes) {
  constexpr uint32_t field = (1U << bits) - 1;
  constexpr uint32_t lowest = ~0U / field;
  constexpr uint32_t highest = lowest << (bits - 1);
  const uint32_t deltas = (codes >> 1 & ~highest) ^ (codes & lowest) * field;
  return ((previous & ~highest) + (deltas & ~highest)) ^ ((previous ^ deltas) & highest);
}

// A channel is four bytes of each element. Its mode is 0 for 8-bit deltas, 1 for 16-bit ones, or 2 for XOR,
// with a rotation in the high half. Version 0 has only the first.
bool is_channel_mode(char mode) {
  return mode == 0 || mode == 1 || (mode & 15) == 2;
}

uint32_t next_in_channel(uint32_t previous, uint32_t codes, uint8_t mode) {
  if (mode == 0) return add_zigzag_fields<8>(previous, codes);
  if (mode == 1) return add_zigzag_fields<16>(previous, codes);
  return previous ^ std::rotr(codes, mode >> 4);
}

}  // namespace

bool decode_attributes(std::string_view stream, size_t stride, std::span<char> out) {
  const bool is_version_1 = stream.starts_with('\xa1');
  if (!is_version_1 && !stream.starts_with('\xa0')) return false;
  const size_t channels = stride / 4;
  const size_t mode_count = is_version_1 ? channels : 0;
  const size_t tail = std::max<size_t>(stride + mode_count, is_version_1 ? 24 : 32);
  if (stream.size() < 1 + tail) return false;
  const std::string_view modes = stream.substr(stream.size() - mode_count);
  if (!std::ranges::all_of(modes, is_channel_mode)) return false;

  DeltaReader reader(stream, tail);
  const size_t block_elements =
      std::min(8192 / stride / delta_group_size * delta_group_size, max_block_elements);
  const char* previous = modes.data() - stride;  // the baseline element
  std::array<ByteDeltas, 4> deltas{};
  for (size_t first = 0; first < out.size() && !reader.overran(); first += block_elements * stride) {
    const size_t count = std::min(block_elements, (out.size() - first) / stride);
    const size_t controls = reader.skip(mode_count);
    for (size_t channel = 0; channel < channels; ++channel) {
      for (size_t k = 0; k < 4; ++k) {
        if (is_version_1) {
          reader.read_controlled(reader.two_bits(controls, channel * 4 + k), count, deltas[k]);
        } else {
          reader.read_groups({0, 2, 4, 8}, count, deltas[k]);
        }
      }
      const auto mode = static_cast<uint8_t>(is_version_1 ? modes[channel] : 0);
      auto value = load_unaligned<uint32_t>(previous + channel * 4);
      for (size_t i = 0; i < count; ++i) {
        const uint32_t codes = uint32_t{deltas[0][i]} | uint32_t{deltas[1][i]} << 8 |
                               uint32_t{deltas[2][i]} << 16 | uint32_t{deltas[3][i]} << 24;
        value = next_in_channel(value, codes, mode);
        std::memcpy(&out[first + i * stride + channel * 4], &value, sizeof value);
      }
    }
    previous = &out[first + (count - 1) * stride];
  }
  return reader.ended_exactly();
}

}  // namespace rastr::gltf
