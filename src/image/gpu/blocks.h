#pragma once

// Decoders for one block of 4x4 texels, as the Khronos Data Format Specification defines each format.

#include <array>
#include <cstdint>

#include "image/image.h"
#include "platform/unaligned.h"

namespace rastr::gpu {

using Block = std::array<Rgba8, 16>;  // row by row

// BC1 and BC4 read 8 bytes, and the others 16.
Block decode_bc1(const uint8_t* bytes);
Block decode_bc1_opaque(const uint8_t* bytes);
Block decode_bc2(const uint8_t* bytes);
Block decode_bc3(const uint8_t* bytes);
// One channel is shown as grey. Signed values from -1 to 1 are mapped to 0 to 255.
template <bool IsSigned>
Block decode_bc4(const uint8_t* bytes);
// Two channels are taken for a normal map: see normal_from_xy.
template <bool IsSigned>
Block decode_bc5(const uint8_t* bytes);
Block decode_bc7(const uint8_t* bytes);
Block decode_uastc(const uint8_t* bytes);

// An opaque texel whose blue is the z of the unit normal that has this x and y.
Rgba8 normal_from_xy(uint8_t x, uint8_t y);

// Widens a value to `to` bits by repeating its bits.
constexpr int replicate_bits(int value, int from, int to) {
  int wide = 0;
  for (int shift = to - from; shift > -from; shift -= from)
    wide |= shift >= 0 ? value << shift : value >> -shift;
  return wide;
}

// Reads the fields of a 16-byte block, from its least significant bit.
class BlockBits {
 public:
  explicit BlockBits(const uint8_t* bytes)
      : low_(load_unaligned<uint64_t>(bytes)), high_(load_unaligned<uint64_t>(bytes + 8)) {}

  int peek(int count) const { return static_cast<int>(low_ & ((uint64_t{1} << count) - 1)); }
  int read(int count) {
    if (count == 0) return 0;
    const int value = peek(count);
    low_ = low_ >> count | high_ << (64 - count);
    high_ >>= count;
    return value;
  }

 private:
  uint64_t low_;
  uint64_t high_;
};

}  // namespace rastr::gpu
