// The nearby triangles are projected along the triangle's normal, into a frame in which it is the unit
// triangle (0, 0), (1, 0), (0, 1) and z is the height above its plane. Take those that stay within the limit
// over it. If the border of that set nowhere meets the unit triangle, the set's winding number is the same
// all over it, and equals the ratio of the clipped signed area to the triangle's. Unless that is 0, every
// point has some of the surface straight above or below it, no further away than the largest height.

#include "shape/projection.h"

#include <algorithm>
#include <cmath>

namespace rastr::shape {
namespace {

// A long sliver's box can hold much of the surface.
constexpr size_t max_nearby = 512;

// Negative outside that side of the unit triangle.
double depth_inside(DVec3 point, int side) {
  return side == 0 ? point.x : side == 1 ? point.y : 1 - point.x - point.y;
}

// As in Cohen-Sutherland clipping: a bit for each side that the point lies outside.
unsigned outcode_of(DVec3 point) {
  unsigned code = 0;
  for (int side = 0; side < 3; ++side) code |= static_cast<unsigned>(depth_inside(point, side) < 0) << side;
  return code;
}

// The ends are sorted first, so that rounding gives both directions of an edge the same answer.
bool line_meets_unit_triangle(DVec2 a, DVec2 b) {
  if (std::pair(b.x, b.y) < std::pair(a.x, a.y)) std::swap(a, b);
  const DVec2 along = b - a;
  const double at_origin = along.y * a.x - along.x * a.y;
  const auto [least, most] = std::minmax({at_origin, at_origin - along.y, at_origin + along.x});
  return least <= 0 && most >= 0;
}

struct Overlap {
  double share = 0;  // of the unit triangle's area, signed
  double height = 0;
};

// Sutherland-Hodgman clipping, against the sides whose bits are set.
Overlap overlap_with_unit_triangle(const Triangle& triangle, unsigned sides) {
  // Rounding can make a polygon concave, and each side then adds up to half as many corners again.
  std::array<std::array<DVec3, 9>, 2> buffers;
  DVec3* corners = buffers[0].data();
  DVec3* clipped = buffers[1].data();
  std::ranges::copy(triangle, corners);
  size_t count = 3;
  for (int side = 0; side < 3; ++side) {
    if ((sides >> side & 1) == 0) continue;
    size_t kept = 0;
    for (size_t i = 0, last = count - 1; i < count; last = i++) {
      const double from = depth_inside(corners[last], side);
      const double to = depth_inside(corners[i], side);
      if ((from < 0) != (to < 0))
        clipped[kept++] = corners[last] + (corners[i] - corners[last]) * (from / (from - to));
      if (to >= 0) clipped[kept++] = corners[i];
    }
    std::swap(corners, clipped);
    count = kept;
  }
  Overlap overlap;
  for (size_t i = 0, last = count - 1; i < count; last = i++) {
    overlap.share += corners[last].x * corners[i].y - corners[last].y * corners[i].x;
    overlap.height = std::max(overlap.height, std::abs(corners[i].z));
  }
  return overlap;
}

}  // namespace

void ProjectionBound::add_edge(DVec2 from, DVec2 to) {
  if (from == to || !line_meets_unit_triangle(from, to)) return;
  const auto reverse = std::ranges::find(border_, std::pair(to, from));
  if (reverse == border_.end()) {
    border_.emplace_back(from, to);
  } else {
    *reverse = border_.back();
    border_.pop_back();
  }
}

double ProjectionBound::of(const Triangle& triangle, double limit, const EntryNodes* start) {
  const DVec3 ab = triangle[1] - triangle[0];
  const DVec3 ac = triangle[2] - triangle[0];
  const DVec3 normal = glm::cross(ab, ac);
  const double scale = length_squared(normal);
  if (!(scale > 1e-12 * length_squared(ab) * length_squared(ac))) return unbounded;
  const DVec3 x_axis = glm::cross(ac, normal) / scale;
  const DVec3 y_axis = glm::cross(normal, ab) / scale;
  const DVec3 z_axis = normal / std::sqrt(scale);

  Bounds box;
  for (const DVec3& corner : triangle) box.add(corner);
  if (!surface_.gather({box.min - limit, box.max + limit}, start, max_nearby, nearby_)) return unbounded;

  border_.clear();
  Overlap total;
  for (const uint32_t index : nearby_) {
    Triangle local = surface_.surface().triangle(index);
    std::array<unsigned, 3> codes{};
    for (size_t i = 0; i < 3; ++i) {
      const DVec3 offset = local[i] - triangle[0];
      local[i] = {glm::dot(offset, x_axis), glm::dot(offset, y_axis), glm::dot(offset, z_axis)};
      codes[i] = outcode_of(local[i]);
    }
    if ((codes[0] & codes[1] & codes[2]) != 0) continue;
    const Overlap overlap = overlap_with_unit_triangle(local, codes[0] | codes[1] | codes[2]);
    if (!(overlap.height <= limit)) continue;
    total = {total.share + overlap.share, std::max(total.height, overlap.height)};
    for (size_t i = 0, last = 2; i < 3; last = i++) {
      if ((codes[last] & codes[i]) == 0) add_edge(local[last], local[i]);
    }
  }
  return border_.empty() && std::abs(total.share) > 0.5 ? total.height : unbounded;
}

}  // namespace rastr::shape
