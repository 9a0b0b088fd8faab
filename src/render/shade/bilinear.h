#pragma once

#include "render/simd/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// The lower left of the four texels round a position, and the shares of those to its right and above.
struct Bilinear {
  alignas(64) int32_t index[lanes];
  Float share_x, share_y;
};

// `x` and `y` are 0 at the first texel's centre.
HWY_INLINE Bilinear bilinear_at(Float x, Float y, int width, int height) {
  x = clamp(x, 0, static_cast<float>(width - 1));
  y = clamp(y, 0, static_cast<float>(height - 1));
  const Float column = min(floor(x), splat(static_cast<float>(width - 2)));
  const Float row = min(floor(y), splat(static_cast<float>(height - 2)));
  Bilinear taps{{}, x - column, y - row};
  store(nearest_int(row) * width + nearest_int(column), taps.index);
  return taps;
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
