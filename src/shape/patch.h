#pragma once

#include <optional>
#include <span>
#include <utility>

#include "shape/triangle.h"

namespace rastr::shape {

// A convex piece of a triangle.
class Patch {
 public:
  explicit Patch(const Triangle& triangle);

  std::span<const DVec3> corners() const { return {corners_.data(), count_}; }
  DVec3 center() const;
  double radius_about(DVec3 point) const;
  // How many cuts made it.
  int depth() const { return depth_; }

  struct Reach {
    double distance;
    DVec3 corner;
  };
  // The point of the patch that lies furthest from a triangle. Distance to a convex set is a convex function,
  // so that is a corner.
  Reach reach_from(const Triangle& triangle) const;

  using Halves = std::pair<Patch, Patch>;
  // Across its longest diagonal. It must be more than a point.
  Halves bisect() const;
  // Nothing unless corners lie more than `margin` away on both sides of the plane.
  std::optional<Halves> cut(DVec3 through, DVec3 normal, double margin) const;
  // Along the edge of `triangle` that `outside` lies furthest beyond, square to the triangle's plane.
  std::optional<Halves> cut_at_edge(const Triangle& triangle, DVec3 outside, double margin) const;

 private:
  static constexpr size_t max_corners_to_cut = 6;

  Patch() = default;
  void add(DVec3 corner);

  // Rounding may bend a thin patch so that a plane crosses each of its edges.
  std::array<DVec3, 2 * max_corners_to_cut> corners_;
  size_t count_ = 0;
  int depth_ = 0;
};

}  // namespace rastr::shape
