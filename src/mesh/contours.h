#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "mesh/edges.h"

namespace rastr {

using LineSegment = std::array<Vec3, 2>;

// Finds a triangle mesh's silhouette: the edges between a face that turns towards the eye and one that does
// not. The mesh has no `w`, and must outlive this.
class ContourFinder {
 public:
  // The edges of `drawn` are never found again.
  ContourFinder(const Mesh& triangles, const EdgeList& drawn);

  // `window_from_mesh` gives homogeneous pixels. Small loops that are thinner than `thinnest` pixels are left
  // out: a rough surface has many.
  std::vector<LineSegment> find(const DMat4& window_from_mesh, double thinnest) const;

 private:
  struct SharedEdge {
    uint32_t from, to;  // as the first face runs along it
    std::array<uint32_t, 2> faces;
    bool flipped;  // the second face is wound the other way
    bool drawn;
  };

  const Mesh& mesh_;
  std::vector<SharedEdge> edges_;
};

// Where a plane cuts the triangles of a mesh that has no `w`.
std::vector<LineSegment> plane_contour(const Mesh& triangles, DVec4 plane);

}  // namespace rastr
