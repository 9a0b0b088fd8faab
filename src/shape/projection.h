#pragma once

#include <utility>
#include <vector>

#include "shape/bvh.h"

namespace rastr::shape {

// Bounds the distance from a whole triangle to a surface that lies close to it, in one pass over the
// surface's nearby triangles. It is much cheaper than cutting the triangle into patches, and it settles
// nearly every triangle of a model that was remeshed. An object serves one thread.
class ProjectionBound {
 public:
  explicit ProjectionBound(const Bvh& surface) : surface_(surface) {}

  // No point of the triangle lies further from the surface than the result. That is at most `limit`, or else
  // infinite, which proves nothing. `start` may be null.
  double of(const Triangle& triangle, double limit, const EntryNodes* start);

 private:
  void add_edge(DVec2 from, DVec2 to);

  const Bvh& surface_;
  std::vector<uint32_t> nearby_;
  std::vector<std::pair<DVec2, DVec2>> border_;  // the directed edges that no reverse edge has cancelled
};

}  // namespace rastr::shape
