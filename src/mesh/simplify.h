#pragma once

#include "mesh/mesh.h"

namespace rastr {

// Vertex clustering (Rossignac and Borrel, 1993): joins the vertices in each cube of side `cell` at their
// mean, and drops the triangles that collapse. The result has only positions, indices and bounds, which is
// enough for depth.
Mesh cluster_vertices(const Mesh& mesh, double cell);

}  // namespace rastr
