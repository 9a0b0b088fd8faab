#pragma once

#include <functional>

#include "shape/bvh.h"
#include "shape/patch.h"

namespace rastr::shape {

// How far each triangle of one surface lies from the other surface.
struct Deviation {
  Buffer<uint32_t> twins;   // the other's triangle with the same corners, or no_triangle
  Buffer<float> bounds;     // no point of the triangle lies further from the other surface
  Buffer<uint8_t> differs;  // some point of it lies further than the tolerance
  uint64_t differing = 0;
};

// Both hierarchies must have been built in one space. `tolerance` is above 0, and so is `rounding`, the
// distance within which corners count as the same.
// Unless `tests_each_triangle`, a triangle is said to differ whenever none of the other's has its corners.
Deviation find_deviation(const Bvh& from, const Bvh& to, double tolerance, double rounding,
                         bool tests_each_triangle);

// A distance of exactly the tolerance is within it, whichever way it was rounded.
inline double with_slack(double tolerance) {
  return tolerance * (1 + 1e-9);
}

struct FarthestPoint {
  double distance = 0;
  DVec3 point{0};
  size_t side = 0;  // which of the two surfaces it lies on
  uint32_t triangle = no_triangle;
};

// The true distance exceeds the one that is found by at most this share.
inline constexpr double distance_accuracy = 1e-4;

// The Hausdorff distance: the furthest that a point of either surface lies from the other. Below `rounding`
// it is only sampled. Neither surface may be empty.
FarthestPoint hausdorff_distance(const std::array<const Bvh*, 2>& surfaces,
                                 const std::array<const Deviation*, 2>& deviations, double rounding);

// For a picture: cuts a triangle into patches that lie within the tolerance of the other surface, and patches
// that don't. The boundary between them is followed down to patches of radius `finest`.
void split_by_change(const Triangle& triangle, const Bvh& other, double tolerance, double finest,
                     const std::function<void(const Patch&, bool changed)>& take);

}  // namespace rastr::shape
