#pragma once

#include "render/simd/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// Four 32-bit words for each lane.
struct Quads {
  Int a, b, c, d;
};

#if HWY_TARGET == HWY_SCALAR

template <class Address>
HWY_INLINE Quads load_quads(const Address& address_of) {
  int32_t words[4];
  std::memcpy(words, address_of(0), sizeof words);
  return {load(words), load(words + 1), load(words + 2), load(words + 3)};
}

#else

// The 16 bytes of lanes first, first + 4, first + 8 and so on, in adjacent lanes.
template <class Tag, class Address>
HWY_INLINE hn::Vec<Tag> load_blocks(Tag tag, const Address& address_of, int first) {
  if constexpr (hn::MaxLanes(Tag()) == 4) {
    const hn::Repartition<uint8_t, Tag> bytes;
    return hn::BitCast(
        tag, hn::LoadU(bytes, static_cast<const uint8_t*>(static_cast<const void*>(address_of(first)))));
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, load_blocks(half, address_of, first + hn::MaxLanes(half)),
                       load_blocks(half, address_of, first));
  }
}

// Reads 16 bytes at address_of(lane) for each lane. Whole loads and a transpose cost less than one gather
// instruction, and fetch four times as much.
template <class Address>
HWY_INLINE Quads load_quads(const Address& address_of) {
  const Int row0 = load_blocks(int_tag, address_of, 0);
  const Int row1 = load_blocks(int_tag, address_of, 1);
  const Int row2 = load_blocks(int_tag, address_of, 2);
  const Int row3 = load_blocks(int_tag, address_of, 3);
  const Int low02 = hn::InterleaveLower(int_tag, row0, row2);
  const Int low13 = hn::InterleaveLower(int_tag, row1, row3);
  const Int high02 = hn::InterleaveUpper(int_tag, row0, row2);
  const Int high13 = hn::InterleaveUpper(int_tag, row1, row3);
  return {hn::InterleaveLower(int_tag, low02, low13), hn::InterleaveUpper(int_tag, low02, low13),
          hn::InterleaveLower(int_tag, high02, high13), hn::InterleaveUpper(int_tag, high02, high13)};
}

#endif

// The 16 bytes at array[indices[lane]]. They may run past the element, so `array` is a Buffer's.
template <class T>
HWY_INLINE Quads load_quads(const T* array, const int32_t* indices) {
  return load_quads([=](int lane) RASTR_INLINE { return array + static_cast<uint32_t>(indices[lane]); });
}

// The same 16 bytes in every lane.
HWY_INLINE Quads splat_quad(const void* address) {
  int32_t words[4];
  std::memcpy(words, address, sizeof words);
  return {splat_int(words[0]), splat_int(words[1]), splat_int(words[2]), splat_int(words[3])};
}

// Writes each lane's 16 bytes in turn.
HWY_INLINE void store_quads(const Quads& quads, void* to) {
  hn::StoreInterleaved4(quads.a, quads.b, quads.c, quads.d, int_tag, static_cast<int32_t*>(to));
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
