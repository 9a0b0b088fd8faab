#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "render/data/screen.h"

namespace rastr {

// An edge function (Pineda, 1988): per_x * x + per_y * y + constant, for a fixed-point position. It is at
// least 0 on the inside. A sample exactly on an edge belongs to the triangle for which that is a left or a
// bottom edge, so that of two triangles with a shared edge exactly one covers it.
struct Edge {
  int32_t per_x, per_y;
  int64_t constant;

  int64_t at(int64_t x, int64_t y) const { return per_x * x + per_y * y + constant; }
};

inline std::array<Edge, 3> edges_of(const ScreenPrimitive& f) {
  const auto edge = [&](int from, int to) {
    const int32_t per_x = f.y[from] - f.y[to];
    const int32_t per_y = f.x[to] - f.x[from];
    const bool exclusive = (per_x == 0 ? per_y : per_x) < 0;
    return Edge{per_x, per_y, -int64_t{per_x} * f.x[from] - int64_t{per_y} * f.y[from] - (exclusive ? 1 : 0)};
  };
  return {edge(0, 1), edge(1, 2), edge(2, 0)};
}

inline bool is_small(const ScreenPrimitive& f) {
  const auto extent = [](const std::array<int32_t, 3>& at) {
    return std::max({at[0], at[1], at[2]}) - std::min({at[0], at[1], at[2]});
  };
  return std::max(extent(f.x), extent(f.y)) < small_extent;
}

// The pixels of a row that the triangle may touch, and within them those that it covers whole.
struct RowSpans {
  int begin, end;
  int full_begin, full_end;
};

inline RowSpans row_spans(const std::array<Edge, 3>& edges, int y, const Rect& box) {
  RowSpans spans{box.x, box.x_end(), box.x, box.x_end()};
  for (const Edge& edge : edges) {
    // The edge function's range over pixel 0 of the row. It grows by `step` from pixel to pixel.
    const int64_t corner = edge.at(0, int64_t{y} * subpixels);
    const int64_t step = int64_t{edge.per_x} * subpixels;
    const int64_t most = corner + (int64_t{std::max(edge.per_x, 0)} + std::max(edge.per_y, 0)) * subpixels;
    const int64_t least = corner + (int64_t{std::min(edge.per_x, 0)} + std::min(edge.per_y, 0)) * subpixels;
    // Division rounds towards zero, which errs only outside the image or on the safe side.
    const auto crossing = [&](int64_t value) {
      return static_cast<int>(std::clamp<int64_t>(-value / step, -1, box.x_end()));
    };
    if (step > 0) {
      spans.begin = std::max(spans.begin, crossing(most));
      spans.full_begin = std::max(spans.full_begin, crossing(least) + 1);
    } else if (step < 0) {
      spans.end = std::min(spans.end, crossing(most) + 1);
      spans.full_end = std::min(spans.full_end, crossing(least));
    } else {
      if (most < 0) spans.end = box.x;
      if (least < 0) spans.full_end = box.x;
    }
  }
  return spans;
}

}  // namespace rastr
