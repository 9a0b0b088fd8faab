#pragma once

#include "mesh/mesh.h"

namespace rastr {

// A mesh of lines, without normals: the open borders of a triangle mesh and the edges where its faces meet at
// more than `degrees`. Vertices at one position count as one.
Mesh feature_edges(const Mesh& triangles, double degrees);

// The same for every edge of every face, each once.
Mesh wire_edges(const Mesh& triangles);

}  // namespace rastr
