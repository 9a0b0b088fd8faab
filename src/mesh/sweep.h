#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "mesh/monotone.h"

namespace rastr {

// An edge of a polygon, by the numbers of its two points.
using Segment = std::array<uint32_t, 2>;

struct Crossing {
  GridPoint point;
  std::array<Segment, 2> segments;
};

// Vertices are numbered as the polygon's points, and the crossings follow on from those.
struct Fill {
  Triangles triangles;  // counter-clockwise
  std::vector<Crossing> crossings;
  std::vector<Segment> outline;  // the triangles' edges that lie on it, lower number first, sorted
};

// Fills closed contours even-odd, with triangles that meet only at whole edges, in O((n + crossings) log n).
// Empty when there are more than `max_crossings`.
std::optional<Fill> sweep_fill(std::span<const GridPoint> points, std::span<const Segment> segments,
                               size_t max_crossings);

}  // namespace rastr
