#pragma once

#include <limits>

#include "math/transform.h"
#include "math/vectors.h"

namespace rastr {

// An axis-aligned box, empty until something is added.
struct Bounds {
  DVec3 min{std::numeric_limits<double>::infinity()};
  DVec3 max{-std::numeric_limits<double>::infinity()};

  bool empty() const { return !(min.x <= max.x); }
  DVec3 center() const { return (min + max) * 0.5; }
  DVec3 size() const { return max - min; }
  DVec3 corner(int i) const {
    return {(i & 1) != 0 ? max.x : min.x, (i & 2) != 0 ? max.y : min.y, (i & 4) != 0 ? max.z : min.z};
  }
  bool contains(DVec3 point) const { return glm::clamp(point, min, max) == point; }

  void add(DVec3 point) {
    min = glm::min(min, point);
    max = glm::max(max, point);
  }
  void add(const Bounds& other) {
    min = glm::min(min, other.min);
    max = glm::max(max, other.max);
  }

  // The box around this box's corners, which is loose under a rotation.
  Bounds transformed(const DMat4& matrix) const {
    Bounds moved;
    for (int i = 0; i < 8 && !empty(); ++i) moved.add(transform_point(matrix, corner(i)));
    return moved;
  }
};

}  // namespace rastr
