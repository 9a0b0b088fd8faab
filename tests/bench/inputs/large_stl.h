#pragma once

#include <cstdint>
#include <string>

#include "mesh/mesh.h"

namespace rastr::bench {

// Writes a binary STL in which each of the mesh's triangles is cut into cuts^2, as one connected surface.
// Returns the file's size.
uint64_t write_subdivided_stl(const Mesh& mesh, int cuts, const std::string& path);

}  // namespace rastr::bench
