#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace rastr {

// A point on the integer grid that a polygon is filled on. The order is the sweep's: upward, then rightward.
struct GridPoint {
  int64_t y;
  int64_t x;
  auto operator<=>(const GridPoint&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

// Coordinates stay within this of zero, so that turn() is exact.
inline constexpr int grid_bits = 40;

// Positive when `c` lies to the left of the line from `a` to `b`. Only the size is rounded, never the sign.
inline double turn(GridPoint a, GridPoint b, GridPoint c) {
  using Wide = __int128_t;
  return static_cast<double>(Wide{b.x - a.x} * (c.y - a.y) - Wide{b.y - a.y} * (c.x - a.x));
}

struct SweepVertex {
  GridPoint point;
  uint32_t number;
};

using Triangles = std::vector<std::array<uint32_t, 3>>;

enum class Side { left, right };

// The filled space between two edges: a monotone polygon, which the stack algorithm of Garey, Johnson,
// Preparata and Tarjan (1978) cuts into counter-clockwise triangles as the sweep passes.
class MonotoneRegion {
 public:
  explicit MonotoneRegion(SweepVertex lowest) : chain_{{lowest}} {}

  // The next vertex of the left or the right edge.
  void add(SweepVertex vertex, Side side, Triangles& triangles);
  // The two edges meet.
  void close(SweepVertex vertex, Triangles& triangles);
  // A gap opens at a vertex inside. This becomes the part to its left; the other part is returned.
  MonotoneRegion split(SweepVertex vertex, Triangles& triangles);
  // The gap between this and the region to its right closes, at a vertex that both have just been given.
  void merge(MonotoneRegion right) { merged_ = std::move(right.chain_); }

 private:
  // The vertices that still wait for triangles. All but the first lie on one side, and curve away from it.
  struct Chain {
    std::vector<SweepVertex> vertices;
    Side side = Side::left;

    void add(SweepVertex vertex, Side vertex_side, Triangles& triangles);
    void fan_to(SweepVertex vertex, Triangles& triangles) const;
    void emit(size_t lower, SweepVertex vertex, Triangles& triangles) const;
  };

  Chain chain_;
  std::optional<Chain> merged_;  // the right half, from a merge until the next vertex
};

}  // namespace rastr
