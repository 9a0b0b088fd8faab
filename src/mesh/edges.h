#pragma once

#include "mesh/mesh.h"

namespace rastr {

// Set in all of Mesh::edge_flags when the triangles stand for the exact faces of a CAD model.
inline constexpr uint8_t exact_face = 8;

inline bool has_exact_faces(const Mesh& triangles) {
  return !triangles.edge_flags.empty() && (triangles.edge_flags[0] & exact_face) != 0;
}

// Two welded vertices of a triangle mesh for each edge.
using EdgeList = Buffer<uint32_t>;

// A mesh of lines, without normals: the open borders of a triangle mesh and the edges where its faces meet at
// more than `degrees`. Vertices at one position count as one. Exact faces give their own outlines instead.
Mesh feature_edges(const Mesh& triangles, double degrees);
EdgeList feature_edge_list(const Mesh& triangles, double degrees);

// The same for every edge of every face, each once.
Mesh wire_edges(const Mesh& triangles);

// Removes from the feature edges of `triangles` those that the roughness of a scanned or sculpted surface
// makes. It keeps open borders, the edges of flat and ruled faces, and long sharp ridges.
void remove_scratches(const Mesh& triangles, EdgeList& edges);

}  // namespace rastr
