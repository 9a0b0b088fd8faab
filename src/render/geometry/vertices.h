#pragma once

#include "render/geometry/screen.h"

namespace rastr {

// Takes a draw's vertices to the screen.
struct VertexJob {
  const Draw* draw;
  Vec4 viewport;  // left, right, bottom, top, like guard
  Vec4 guard;
  bool all_inside;         // no vertex needs testing against a plane
  ScreenVertex* vertices;  // one for each of the mesh's, and room for a vector more
};

}  // namespace rastr
