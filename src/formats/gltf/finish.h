#pragma once

#include <cstddef>

#include "mesh/mesh.h"

namespace rastr::gltf {

// finish_mesh for a primitive. A glTF mesh is made for drawing, so it is neither welded nor searched for
// faces with no area, and a sound one is hardly touched. Without normals it is flat, as the specification
// asks.
size_t finish_primitive(Mesh& mesh);

// Moves a mesh that lies far from its origin to it, and returns where it was.
DVec3 recenter(Mesh& mesh);

}  // namespace rastr::gltf
