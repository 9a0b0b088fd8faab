#pragma once

#include <cstddef>

#include "mesh/mesh.h"

namespace rastr {

// finish_mesh for a mesh that was made for drawing, as a glTF primitive is. It is neither welded nor searched
// for faces with no area, and a valid one is hardly touched. Without normals it is flat.
size_t finish_authored_mesh(Mesh& mesh);

// Moves a mesh that lies far from its origin to it, and returns where it was.
DVec3 recenter(Mesh& mesh);

}  // namespace rastr
