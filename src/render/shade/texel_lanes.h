#pragma once

#include "render/simd/quads.h"
#include "texture/mipmaps.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// A texel for each lane, in two vectors of 15-bit channels, so that one operation filters twice as many.
// They stay in the order that loading gives: of each four lanes, `even` has the texels of the first and
// third. With one lane, it has red and green.
struct TexelLanes {
  Int even, odd;
};

// Each lane's texel, and the one to its right.
struct TexelPairs {
  TexelLanes left, right;
};

// Two channels to each lane's word.
struct TexelWords {
  Int red_green, blue_alpha;
};

#if HWY_TARGET == HWY_SCALAR

HWY_INLINE TexelPairs load_texel_pairs(const Texel* texels, const int32_t* indices) {
  const Quads words = load_quads(texels, indices);
  return {{words.a, words.b}, {words.c, words.d}};
}

// The low half of each lane's word, in all four of its channels.
HWY_INLINE TexelLanes in_every_channel(Int value) {
  const Int both = (value & 0xffff) | shift_left<16>(value & 0xffff);
  return {both, both};
}

HWY_INLINE TexelWords words_of(const TexelLanes& texels) {
  return {texels.even, texels.odd};
}

// a + (b - a) * share on both halves of each word.
HWY_INLINE Int mix_halves(Int a, Int b, Int share) {
  const Int low = (a & 0xffff) + shift_right<15>(((b & 0xffff) - (a & 0xffff)) * (share & 0xffff) + 0x4000);
  const Int high = shift_right<16>(a) +
                   shift_right<15>((shift_right<16>(b) - shift_right<16>(a)) * (share & 0xffff) + 0x4000);
  return low | shift_left<16>(high);
}

#else

inline constexpr hn::Repartition<uint64_t, decltype(int_tag)> texel_tag;

// In each 16 bytes: the first eight of `a` and of `b`, or the last eight.
HWY_INLINE Int first_halves(Int a, Int b) {
  return hn::BitCast(int_tag,
                     hn::InterleaveLower(texel_tag, hn::BitCast(texel_tag, a), hn::BitCast(texel_tag, b)));
}
HWY_INLINE Int second_halves(Int a, Int b) {
  return hn::BitCast(int_tag,
                     hn::InterleaveUpper(texel_tag, hn::BitCast(texel_tag, a), hn::BitCast(texel_tag, b)));
}

HWY_INLINE TexelPairs load_texel_pairs(const Texel* texels, const int32_t* indices) {
  const auto address_of = [=](int lane)
                              RASTR_INLINE { return texels + static_cast<uint32_t>(indices[lane]); };
  const Int first = load_blocks(int_tag, address_of, 0);
  const Int second = load_blocks(int_tag, address_of, 1);
  const Int third = load_blocks(int_tag, address_of, 2);
  const Int fourth = load_blocks(int_tag, address_of, 3);
  return {{first_halves(first, third), first_halves(second, fourth)},
          {second_halves(first, third), second_halves(second, fourth)}};
}

// The low half of each lane's word, in all four of its channels.
HWY_INLINE TexelLanes in_every_channel(Int value) {
  const Int even_bytes = select(is_zero(lane_numbers() & 2), splat_int(0x01000100), splat_int(0x09080908));
  return {hn::TableLookupBytes(value, even_bytes), hn::TableLookupBytes(value, even_bytes + 0x04040404)};
}

HWY_INLINE TexelWords words_of(const TexelLanes& texels) {
  const Int low = hn::InterleaveLower(int_tag, texels.even, texels.odd);
  const Int high = hn::InterleaveUpper(int_tag, texels.even, texels.odd);
  return {first_halves(low, high), second_halves(low, high)};
}

// a + (b - a) * share on both halves of each word.
HWY_INLINE Int mix_halves(Int a, Int b, Int share) {
  const hn::Repartition<int16_t, decltype(int_tag)> halves;
  const auto from = hn::BitCast(halves, a);
  return hn::BitCast(int_tag,
                     from + hn::MulFixedPoint15(hn::BitCast(halves, b) - from, hn::BitCast(halves, share)));
}

#endif

HWY_INLINE TexelLanes mix(const TexelLanes& a, const TexelLanes& b, const TexelLanes& share) {
  return {mix_halves(a.even, b.even, share.even), mix_halves(a.odd, b.odd, share.odd)};
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
