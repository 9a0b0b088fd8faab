#include "render/visibility/warnock.h"

#include <cmath>
#include <glm/ext/vector_int2_sized.hpp>

#include "render/data/triangle.h"

namespace rastr {
namespace {

using Corners = std::array<glm::i64vec2, 4>;

enum class Overlap { disjoint, partial, surrounds };

Overlap overlap_of(const PlacedPrimitive& placed, const Rect& region, const Corners& corners) {
  const Rect shared = intersection(placed.box, region);
  if (shared.empty()) return Overlap::disjoint;
  if (placed.draw->outline != Outline::triangle) return Overlap::partial;
  bool surrounds = shared == region;
  for (const Edge& edge : edges_of(*placed.primitive)) {
    const auto inside = std::count_if(corners.begin(), corners.end(),
                                      [&](glm::i64vec2 at) { return edge.at(at.x, at.y) >= 0; });
    if (inside == 0) return Overlap::disjoint;
    surrounds = surrounds && inside == 4;
  }
  return surrounds ? Overlap::surrounds : Overlap::partial;
}

// A triangle's depth at the region's corners, and a bound on what the scanner's floats may make of it.
struct CornerDepths {
  DVec4 depths;
  double error;
};

CornerDepths depths_at(const ScreenPrimitive& primitive, const Corners& corners) {
  const DepthPlane plane = triangle_depth_plane(primitive);
  CornerDepths result{DVec4(0), 0};
  for (int i = 0; i < 4; ++i) {
    const double across = double{plane.per_x} * static_cast<double>(corners[i].x - plane.x0);
    const double up = double{plane.per_y} * static_cast<double>(corners[i].y - plane.y0);
    result.depths[i] = plane.z + across + up;
    result.error = std::max(result.error, 0x1p-22 * (std::abs(plane.z) + std::abs(across) + std::abs(up)));
  }
  return result;
}

bool has_plane_depth(const PlacedPrimitive& placed) {
  return placed.draw->outline == Outline::triangle && placed.draw->depth.identity;
}

std::vector<PlacedPrimitive> primitives_that_matter(const Rect& region,
                                                    const std::vector<PlacedPrimitive>& primitives) {
  const auto corner = [](int x, int y) { return glm::i64vec2(x, y) * int64_t{subpixels}; };
  const Corners corners{corner(region.x, region.y), corner(region.x_end(), region.y),
                        corner(region.x, region.y_end()), corner(region.x_end(), region.y_end())};
  std::vector<PlacedPrimitive> kept;
  std::optional<CornerDepths> nearest_surrounder;
  for (const PlacedPrimitive& placed : primitives) {
    const Overlap overlap = overlap_of(placed, region, corners);
    if (overlap != Overlap::disjoint) kept.push_back(placed);
    if (overlap != Overlap::surrounds || !has_plane_depth(placed)) continue;
    const CornerDepths own = depths_at(*placed.primitive, corners);
    if (!nearest_surrounder || glm::dot(own.depths - nearest_surrounder->depths, DVec4(1)) < 0)
      nearest_surrounder = own;
  }
  if (!nearest_surrounder) return kept;
  std::erase_if(kept, [&front = *nearest_surrounder, &corners](const PlacedPrimitive& placed) {
    if (!has_plane_depth(placed)) return false;
    const CornerDepths own = depths_at(*placed.primitive, corners);
    return glm::all(glm::greaterThan(own.depths - own.error, front.depths + front.error));
  });
  return kept;
}

}  // namespace

void subdivide(const Rect& region, const std::vector<PlacedPrimitive>& primitives,
               const RegionSettler& settle) {
  if (region.empty()) return;
  const std::vector<PlacedPrimitive> kept = primitives_that_matter(region, primitives);
  if (kept.size() <= 1 || (region.width == 1 && region.height == 1)) {
    settle(region, kept);
    return;
  }
  // A band is far wider than it is high, so it is only halved until its pieces are about square.
  const int left = region.width / 2;
  const int lower = region.width >= 2 * region.height ? 0 : region.height / 2;
  subdivide({region.x, region.y, left, lower}, kept, settle);
  subdivide({region.x + left, region.y, region.width - left, lower}, kept, settle);
  subdivide({region.x, region.y + lower, left, region.height - lower}, kept, settle);
  subdivide({region.x + left, region.y + lower, region.width - left, region.height - lower}, kept, settle);
}

}  // namespace rastr
