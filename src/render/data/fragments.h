#pragma once

// Fragments are shaded in batches, one stage at a time. Each stage is a short loop over arrays that stay in
// the first-level cache, so the processor overlaps its iterations, and a material's switches cost one branch
// a batch.

#include "render/simd/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

inline constexpr int batch_size = 256;

// One value for each fragment of a batch, with room for a vector to run past the last.
template <class T>
struct alignas(64) LaneArrayOf {
  T values[batch_size + 16];

  HWY_INLINE auto at(int i) const { return load(values + i); }
  template <class Vector>
  HWY_INLINE void set(int i, Vector vector) {
    store(vector, values + i);
  }
};

using LaneArray = LaneArrayOf<float>;
using IntLaneArray = LaneArrayOf<int32_t>;

struct LaneArray3 {
  LaneArray x, y, z;

  HWY_INLINE Float3 at(int i) const { return {x.at(i), y.at(i), z.at(i)}; }
  HWY_INLINE void set(int i, const Float3& v) {
    x.set(i, v.x);
    y.set(i, v.y);
    z.set(i, v.z);
  }
};

HWY_INLINE void fill(LaneArray& array, int count, Float value) {
  for (int i = 0; i < count; i += lanes) array.set(i, value);
}

struct Rgba {
  LaneArray channels[4];

  HWY_INLINE Float3 rgb(int i) const { return {channels[0].at(i), channels[1].at(i), channels[2].at(i)}; }
  HWY_INLINE void set_rgb(int i, const Float3& v) {
    channels[0].set(i, v.x);
    channels[1].set(i, v.y);
    channels[2].set(i, v.z);
  }
};

// A value that is uniform, stored once for the whole batch, until something makes it vary by fragment.
class Varying {
 public:
  HWY_INLINE void fill(float value) {
    values_.set(0, splat(value));
    index_mask_ = 0;
  }
  HWY_INLINE Float at(int i) const { return values_.at(i & index_mask_); }
  HWY_INLINE bool is_uniform() const { return index_mask_ == 0; }

  template <class Value>
  HWY_INLINE void assign(int count, const Value& value_at) {
    // Backwards, because a uniform value lives in the first vector.
    for (int i = count - lanes; i >= 0; i -= lanes) values_.set(i, value_at(i));
    index_mask_ = -1;
  }
  template <class Factor>
  HWY_INLINE void multiply(int count, const Factor& factor_at) {
    assign(count, [&](int i) HWY_ATTR { return at(i) * factor_at(i); });
  }

 private:
  LaneArray values_;
  int index_mask_;
};

struct Varying3 {
  Varying channels[3];

  HWY_INLINE void fill(const Vec3& value) {
    for (int c = 0; c < 3; ++c) channels[c].fill(value[c]);
  }
  HWY_INLINE Float3 at(int i) const { return {channels[0].at(i), channels[1].at(i), channels[2].at(i)}; }
  HWY_INLINE bool is_uniform() const { return channels[0].is_uniform(); }
  HWY_INLINE void multiply(int count, const Rgba& factors) {
    for (int c = 0; c < 3; ++c)
      channels[c].multiply(count, [&](int i) HWY_ATTR { return factors.channels[c].at(i); });
  }
};

// Fragments of one draw.
struct Fragments {
  LaneArray x, y;    // where each is shaded, in window coordinates
  IntLaneArray ids;  // less the draw's first_id
  int count = 0;     // a multiple of the lanes once padded

  // Repeats the last fragment up to a whole vector.
  HWY_INLINE void pad() {
    if (count % lanes == 0) return;
    const int last = count - 1;
    x.set(count, splat(x.values[last]));
    y.set(count, splat(y.values[last]));
    ids.set(count, splat_int(ids.values[last]));
    count = (count + lanes - 1) & -lanes;
  }
  HWY_INLINE Mask back_faces(int i) const { return !is_zero(ids.at(i) & 1); }
};

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
