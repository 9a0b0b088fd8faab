#pragma once

#include "render/simd/lanes.h"
#include "scene/state.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// Where `a func b` holds.
template <class Vector>
HWY_INLINE Mask compare(Comparison func, Vector a, Vector b) {
  if (func == Comparison::less) return less(a, b);
  const auto passes = [&](int bit) RASTR_INLINE { return splat_mask((static_cast<int>(func) & bit) != 0); };
  return (less(a, b) & passes(1)) | (equal(a, b) & passes(2)) | (less(b, a) & passes(4));
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
