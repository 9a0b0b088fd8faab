#pragma once

#include <algorithm>
#include <array>
#include <limits>

#include "math/vectors.h"

namespace rastr::shape {

inline constexpr double unbounded = std::numeric_limits<double>::infinity();

// A line repeats its last corner, and a point its only one.
using Triangle = std::array<DVec3, 3>;

inline double length_squared(DVec3 v) {
  return glm::dot(v, v);
}

inline DVec3 centroid_of(const Triangle& triangle) {
  return (triangle[0] + triangle[1] + triangle[2]) * (1.0 / 3);
}

// As long as twice the area.
inline DVec3 area_normal_of(const Triangle& triangle) {
  return glm::cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
}

inline DVec3 point_at(const Triangle& triangle, DVec3 barycentrics) {
  return triangle[0] * barycentrics.x + triangle[1] * barycentrics.y + triangle[2] * barycentrics.z;
}

struct ClosestPoint {
  double distance_squared = unbounded;
  DVec3 barycentrics{0};
};

// The barycentrics come from cross products, which keep their precision on slivers where differences of dot
// products lose it.
inline ClosestPoint closest_point(DVec3 point, const Triangle& triangle) {
  const DVec3 ab = triangle[1] - triangle[0];
  const DVec3 ac = triangle[2] - triangle[0];
  const DVec3 ap = point - triangle[0];
  const DVec3 normal = glm::cross(ab, ac);
  const double scale = length_squared(normal);
  DVec3 scaled(-1);  // the barycentrics times `scale`
  if (scale > 1e-24 * length_squared(ab) * length_squared(ac)) {
    scaled.y = glm::dot(glm::cross(ap, ac), normal);
    scaled.z = glm::dot(glm::cross(ab, ap), normal);
    scaled.x = scale - scaled.y - scaled.z;
    if (scaled.x >= 0 && scaled.y >= 0 && scaled.z >= 0) {
      const double height = glm::dot(ap, normal);
      return {height * height / scale, scaled / scale};
    }
  }
  // It lies on an edge that the point is outside of.
  ClosestPoint closest;
  for (int opposite = 0; opposite < 3; ++opposite) {
    if (scaled[opposite] >= 0) continue;
    const int from = (opposite + 1) % 3;
    const int to = (opposite + 2) % 3;
    const DVec3 edge = triangle[to] - triangle[from];
    const DVec3 offset = point - triangle[from];
    const double along = glm::dot(offset, edge);
    const double share = along <= 0 ? 0 : std::min(along / length_squared(edge), 1.0);
    const double distance_squared = length_squared(offset - edge * share);
    if (distance_squared >= closest.distance_squared) continue;
    closest = {distance_squared};
    closest.barycentrics[from] = 1 - share;
    closest.barycentrics[to] = share;
  }
  return closest;
}

}  // namespace rastr::shape
