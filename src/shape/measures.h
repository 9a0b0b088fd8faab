#pragma once

#include <map>
#include <optional>
#include <string>

#include "shape/surface.h"

namespace rastr::shape {

// Integrals over some of a surface's triangles, in the surface's own coordinates. None depends on the order
// of triangles or corners, beyond rounding.
struct Measures {
  Bounds bounds;
  uint64_t primitives = 0;
  double area = 0;
  double signed_volume = 0;
  DVec3 first_moment{0};
  DMat3 second_moment{0};
  uint64_t edge_sum = 0;  // of a hash of each directed edge, less that of its reverse

  void add(const Measures& other);

  // Only a closed surface has one: each edge must be run along as often in one direction as in the other.
  std::optional<double> volume() const;
  // Of the area, or of the box when there is no area.
  DVec3 centroid() const;
  DMat3 covariance() const;
};

struct SurfaceMeasures {
  Measures whole;
  std::map<std::string, Measures> parts;  // those that have a name; parts that share one are added up
};

SurfaceMeasures measure(const Surface& surface);

}  // namespace rastr::shape
