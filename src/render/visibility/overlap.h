#pragma once

#include <array>

#include "render/data/screen.h"

namespace rastr {

// A primitive as a convex outline in pixels, with a depth that grows away from the eye.
struct Face {
  int count;
  std::array<DVec2, 4> corners;  // counter-clockwise
  DVec2 low, high;
  double depth;  // at the first corner
  DVec2 slope;

  double depth_at(DVec2 point) const { return depth + glm::dot(slope, point - corners[0]); }
};

Face face_of(const ScreenPrimitive& primitive, const Draw& draw);

// Whether the two overlap on the screen, with `front` nearer all over the overlap. Of two faces that cut each
// other, neither hides the other.
bool hides(const Face& front, const Face& back);

}  // namespace rastr
