#pragma once

// The vocabulary of the kernels, over Highway's vectors. Every operation here gives the same bits on every
// target, also for a NaN. Highway's own Min, Max, Round and Floor do not, so kernels use these.

#include <hwy/highway.h>

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>

// A *.simd.cpp file is compiled once for each instruction set, and lands in that set's namespace.
#if defined(RASTR_SIMD_AVX3)
#define RASTR_SIMD avx512
#elif defined(RASTR_SIMD_AVX2)
#define RASTR_SIMD avx2
#else
#define RASTR_SIMD baseline
#endif

// For a lambda in a kernel's inner loop. Clang does not give a lambda its function's instruction set.
#ifdef __OPTIMIZE__
#define RASTR_INLINE HWY_ATTR __attribute__((always_inline))
#else
#define RASTR_INLINE HWY_ATTR
#endif

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<float> float_tag;
inline constexpr hn::ScalableTag<int32_t> int_tag;
inline constexpr int lanes = static_cast<int>(hn::MaxLanes(float_tag));

using Float = hn::Vec<decltype(float_tag)>;
using Int = hn::Vec<decltype(int_tag)>;
using Mask = hn::Mask<decltype(int_tag)>;

HWY_INLINE Float splat(float value) {
  return hn::Set(float_tag, value);
}
HWY_INLINE Int splat_int(int32_t value) {
  return hn::Set(int_tag, value);
}
HWY_INLINE Int lane_numbers() {
  return hn::Iota(int_tag, 0);
}
HWY_INLINE Float load(const float* from) {
  return hn::LoadU(float_tag, from);
}
HWY_INLINE Int load(const int32_t* from) {
  return hn::LoadU(int_tag, from);
}
HWY_INLINE void store(Float value, float* to) {
  hn::StoreU(value, float_tag, to);
}
HWY_INLINE void store(Int value, int32_t* to) {
  hn::StoreU(value, int_tag, to);
}

HWY_INLINE Float operator+(Float a, float b) {
  return a + splat(b);
}
HWY_INLINE Float operator-(Float a, float b) {
  return a - splat(b);
}
HWY_INLINE Float operator*(Float a, float b) {
  return a * splat(b);
}
HWY_INLINE Float operator-(float a, Float b) {
  return splat(a) - b;
}
HWY_INLINE Float operator/(float a, Float b) {
  return splat(a) / b;
}
HWY_INLINE Float operator-(Float a) {
  return hn::Neg(a);
}
HWY_INLINE Int operator+(Int a, int32_t b) {
  return a + splat_int(b);
}
HWY_INLINE Int operator-(Int a, int32_t b) {
  return a - splat_int(b);
}
HWY_INLINE Int operator*(Int a, int32_t b) {
  return a * splat_int(b);
}
HWY_INLINE Int operator&(Int a, int32_t b) {
  return hn::And(a, splat_int(b));
}
template <int Bits>
HWY_INLINE Int shift_left(Int a) {
  return hn::ShiftLeft<Bits>(a);
}
template <int Bits>
HWY_INLINE Int shift_right(Int a) {
  return hn::ShiftRight<Bits>(a);
}

// Comparisons with a NaN are false.
HWY_INLINE Mask less(Float a, Float b) {
  return hn::RebindMask(int_tag, hn::Lt(a, b));
}
HWY_INLINE Mask at_most(Float a, Float b) {
  return hn::RebindMask(int_tag, hn::Le(a, b));
}
HWY_INLINE Mask equal(Float a, Float b) {
  return hn::RebindMask(int_tag, hn::Eq(a, b));
}
HWY_INLINE Mask less(Int a, Int b) {
  return hn::Lt(a, b);
}
HWY_INLINE Mask equal(Int a, Int b) {
  return hn::Eq(a, b);
}
HWY_INLINE Mask is_zero(Int a) {
  return hn::Eq(a, splat_int(0));
}
HWY_INLINE Mask is_negative(Int a) {
  return hn::Lt(a, splat_int(0));
}
HWY_INLINE Mask is_positive(Float a) {
  return less(splat(0), a);
}

HWY_INLINE Mask operator&(Mask a, Mask b) {
  return hn::And(a, b);
}
HWY_INLINE Mask operator|(Mask a, Mask b) {
  return hn::Or(a, b);
}
HWY_INLINE Mask operator!(Mask a) {
  return hn::Not(a);
}
HWY_INLINE Mask but_not(Mask a, Mask b) {
  return hn::AndNot(b, a);
}
HWY_INLINE Mask first_lanes(int count) {
  return less(lane_numbers(), splat_int(count));
}
HWY_INLINE Mask splat_mask(bool value) {
  return equal(splat_int(value ? 0 : 1), splat_int(0));
}
HWY_INLINE bool any(Mask mask) {
  return !hn::AllFalse(int_tag, mask);
}
HWY_INLINE bool all(Mask mask) {
  return hn::AllTrue(int_tag, mask);
}
HWY_INLINE int count_of(Mask mask) {
  return static_cast<int>(hn::CountTrue(int_tag, mask));
}
// -1 where the mask is set, and 0 elsewhere.
HWY_INLINE Int to_int(Mask mask) {
  return hn::VecFromMask(int_tag, mask);
}

HWY_INLINE Float select(Mask mask, Float yes, Float no) {
  return hn::IfThenElse(hn::RebindMask(float_tag, mask), yes, no);
}
HWY_INLINE Int select(Mask mask, Int yes, Int no) {
  return hn::IfThenElse(mask, yes, no);
}
HWY_INLINE Float where(Mask mask, Float value) {
  return hn::IfThenElseZero(hn::RebindMask(float_tag, mask), value);
}
HWY_INLINE Int where(Mask mask, Int value) {
  return hn::IfThenElseZero(mask, value);
}

// Both give `b` when either is a NaN, as x86's instructions do.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
HWY_INLINE Float min(Float a, Float b) {
  return hn::Min(a, b);
}
HWY_INLINE Float max(Float a, Float b) {
  return hn::Max(a, b);
}
#else
HWY_INLINE Float min(Float a, Float b) {
  return select(less(a, b), a, b);
}
HWY_INLINE Float max(Float a, Float b) {
  return select(less(b, a), a, b);
}
#endif
HWY_INLINE Int min(Int a, Int b) {
  return hn::Min(a, b);
}
HWY_INLINE Int max(Int a, Int b) {
  return hn::Max(a, b);
}
// A NaN becomes `low`.
HWY_INLINE Float clamp(Float a, float low, float high) {
  return min(max(a, splat(low)), splat(high));
}
HWY_INLINE Float saturate(Float a) {
  return clamp(a, 0, 1);
}
HWY_INLINE Float abs(Float a) {
  return hn::Abs(a);
}
HWY_INLINE Float sqrt(Float a) {
  return hn::Sqrt(a);
}
HWY_INLINE Float mix(Float a, Float b, Float share) {
  return a + (b - a) * share;
}

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
template <class Function>
HWY_INLINE Float each_lane(Float a, Function function) {
  float values[lanes];
  store(a, values);
  for (float& value : values) value = function(value);
  return load(values);
}
HWY_INLINE Float floor(Float a) {
  return each_lane(a, [](float value) { return std::floor(value); });
}
HWY_INLINE Float round(Float a) {
  return each_lane(a, [](float value) { return std::rint(value); });
}
#else
HWY_INLINE Float floor(Float a) {
  return hn::Floor(a);
}
HWY_INLINE Float round(Float a) {
  return hn::Round(a);
}  // ties go to even
#endif

HWY_INLINE Float as_float(Int bits) {
  return hn::BitCast(float_tag, bits);
}
HWY_INLINE Int as_int(Float value) {
  return hn::BitCast(int_tag, value);
}
HWY_INLINE Float to_float(Int a) {
  return hn::ConvertTo(float_tag, a);
}
// Towards zero, for an `a` that fits. Highway's conversion spends five more operations on one that does not.
HWY_INLINE Int truncate(Float a) {
#if HWY_ARCH_X86 && HWY_TARGET == HWY_AVX2
  return Int{_mm256_cvttps_epi32(a.raw)};
#elif HWY_ARCH_X86 && HWY_TARGET < HWY_AVX2
  return Int{_mm512_cvttps_epi32(a.raw)};
#else
  return hn::ConvertTo(int_tag, a);
#endif
}
// The nearest integer, for |a| < 2^22: adding 1.5 * 2^23 leaves it in the mantissa.
HWY_INLINE Int nearest_int(Float a) {
  return as_int(a + 12582912.0F) - 0x4b400000;
}

// Stores the masked lanes of vectors next to each other. It may write a whole vector.
class Packer {
 public:
#if HWY_TARGET == HWY_AVX2
  // Highway's Compress copies its 1 KB table to the stack at every call.
  HWY_INLINE explicit Packer(Mask mask) {
    static constexpr auto orders = [] {
      std::array<std::array<uint8_t, 8>, 256> table{};
      for (unsigned bits = 0; bits < 256; ++bits) {
        for (unsigned lane = 0, next = 0; lane < 8; ++lane) {
          if ((bits >> lane & 1) != 0) table[bits][next++] = static_cast<uint8_t>(lane);
        }
      }
      return table;
    }();
    constexpr hn::Rebind<uint8_t, decltype(int_tag)> byte_tag;
    uint8_t bits[8];
    hn::StoreMaskBits(int_tag, mask, bits);
    order_ = hn::PromoteTo(int_tag, hn::LoadU(byte_tag, orders[bits[0]].data()));
    count_ = count_of(mask);
  }
  HWY_INLINE Int packed(Int value) const {
    return hn::TableLookupLanes(value, hn::IndicesFromVec(int_tag, order_));
  }
#else
  HWY_INLINE explicit Packer(Mask mask) : mask_(mask), count_(count_of(mask)) {}
  HWY_INLINE Int packed(Int value) const {
    return hn::Compress(value, mask_);
  }
#endif

  HWY_INLINE void store(Int value, int32_t* to) const {
    RASTR_SIMD::store(packed(value), to);
  }
  HWY_INLINE void store(Float value, float* to) const {
    RASTR_SIMD::store(as_float(packed(as_int(value))), to);
  }
  HWY_INLINE int count() const {
    return count_;
  }

 private:
#if HWY_TARGET == HWY_AVX2
  Int order_;
#else
  Mask mask_;
#endif
  int count_;
};

// Packs one vector, and returns how many lanes that gave.
HWY_INLINE int pack(Int value, Mask mask, int32_t* to) {
  const Packer packer(mask);
  packer.store(value, to);
  return packer.count();
}

// Lane i of the result is lane from[i] of `value`.
HWY_INLINE Float spread(Float value, Int from) {
  return hn::TableLookupLanes(value, hn::IndicesFromVec(float_tag, from));
}

HWY_INLINE Int spread(Int value, Int from) {
  return as_int(spread(as_float(value), from));
}

// Lane i of the result is array[indices[i]]. AVX2's own gather is slow on many CPUs, and qemu 7.2 ignores its
// indices when they are in ymm4, which would spoil the pictures of an emulated container.
template <class T>
HWY_INLINE auto gather(const T* array, Int indices) {
#if HWY_TARGET == HWY_AVX2
  int32_t places[lanes];
  store(indices, places);
  // Built in registers, since a wide load would wait for eight narrow stores.
  const auto at = [&](int lane) RASTR_INLINE { return std::bit_cast<int32_t>(array[places[lane]]); };
  const Int words{_mm256_setr_epi32(at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7))};
  return hn::BitCast(hn::ScalableTag<T>(), words);
#else
  return hn::GatherIndex(hn::ScalableTag<T>(), array, indices);
#endif
}

// Lane i of the result is the sum of lanes 0 to i.
HWY_INLINE Int prefix_sums(Int value) {
#pragma GCC unroll 4
  for (int step = 1; step < lanes; step *= 2)
    value = value + where(!first_lanes(step), spread(value, (lane_numbers() - step) & (lanes - 1)));
  return value;
}

HWY_INLINE int32_t largest_of(Int value) {
  return hn::GetLane(hn::MaxOfLanes(int_tag, value));
}
HWY_INLINE int32_t smallest_of(Int value) {
  return hn::GetLane(hn::MinOfLanes(int_tag, value));
}
HWY_INLINE int32_t sum_of(Int value) {
  return hn::GetLane(hn::SumOfLanes(int_tag, value));
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
