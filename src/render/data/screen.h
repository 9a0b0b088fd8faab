#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "math/rect.h"
#include "render/data/draw.h"
#include "render/data/samples.h"

namespace rastr {

// The planes that a vertex can lie outside. Primitives are cut at those from `near` on. They are not cut at
// the viewport, only at a guard band well outside it, which keeps positions within the fixed-point range.
namespace outside {
inline constexpr uint32_t viewport = 0xf;  // left, right, bottom, top
inline constexpr int near_bit = 4;
inline constexpr int far_bit = 5;
inline constexpr int guard_bit = 6;  // four, in the viewport's order
inline constexpr int user_bit = 10;
}  // namespace outside

inline constexpr int guard_pixels = 4096;

struct ScreenVertex {
  int32_t x, y;  // fixed-point. Like z, they mean nothing when the vertex is outside a plane that cuts
  float z;
  uint32_t outside;
};

// Takes a draw's vertices to the screen.
struct VertexJob {
  const Draw* draw;
  Vec4 viewport;  // left, right, bottom, top, like guard
  Vec4 guard;
  bool all_inside;         // no vertex needs testing against a plane
  ScreenVertex* vertices;  // one for each of the mesh's, and room for a vector more
};

// What a band is handed. A triangle's corners are counter-clockwise; a square or disc has its lowest and
// highest corner in the first two; a stepped line has its ends there.
struct ScreenPrimitive {
  std::array<int32_t, 3> x;
  int32_t id;
  std::array<int32_t, 3> y;
  uint32_t draw;  // in Shot::draws
  std::array<float, 3> z;
  float depth_offset;
};

// Twice the signed area, in square subpixels.
inline int64_t doubled_area(const std::array<int32_t, 3>& x, const std::array<int32_t, 3>& y) {
  return int64_t{x[1] - x[0]} * (y[2] - y[0]) - int64_t{x[2] - x[0]} * (y[1] - y[0]);
}

// A triangle under this size in both directions has edge functions that fit 32 bits.
inline constexpr int small_extent = 96 * subpixels;

// The pixels that may have a sample inside the primitive.
inline Rect pixel_box(const ScreenPrimitive& primitive, const Draw& draw, const SampleGrid& grid) {
  const int pad = draw.outline == Outline::stepped_line
                      ? (static_cast<int>(draw.state->line_width) / 2 + 2) * subpixels
                      : 0;
  const auto first = [&](const std::array<int32_t, 3>& at) {
    return (std::min({at[0], at[1], at[2]}) - pad - grid.max_offset() + subpixels - 1) >> subpixel_bits;
  };
  const auto end = [&](const std::array<int32_t, 3>& at) {
    return ((std::max({at[0], at[1], at[2]}) + pad - grid.min_offset()) >> subpixel_bits) + 1;
  };
  const int x = first(primitive.x);
  const int y = first(primitive.y);
  return intersection({x, y, end(primitive.x) - x, end(primitive.y) - y}, draw.scissor);
}

// Depth over the screen: (z + per_y * (y - y0)) + per_x * (x - x0), in floats and in that order wherever it
// is used.
struct DepthPlane {
  int32_t x0, y0;
  float z, per_x, per_y;
};

inline DepthPlane triangle_depth_plane(const ScreenPrimitive& f) {
  const float inverse_area = 1 / static_cast<float>(doubled_area(f.x, f.y));
  const auto step = [](const std::array<int32_t, 3>& at, int corner) {
    return static_cast<float>(at[corner] - at[0]);
  };
  const float z1 = f.z[1] - f.z[0];
  const float z2 = f.z[2] - f.z[0];
  return {f.x[0], f.y[0], f.z[0], (z1 * step(f.y, 2) - z2 * step(f.y, 1)) * inverse_area,
          (z2 * step(f.x, 1) - z1 * step(f.x, 2)) * inverse_area};
}

}  // namespace rastr
