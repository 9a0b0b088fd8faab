#pragma once

#include <optional>

#include "formats/x3d/scene_graph.h"
#include "mesh/mesh.h"

namespace rastr::x3d {

struct Geometry {
  Mesh mesh;  // finished, and perhaps empty
  DMat4 node_from_mesh{1};
  size_t dropped = 0;  // of the faces that the file lists
};

// Nothing for a type of node that is not drawn, such as Text. `crease_degrees` serves for a node that has no
// creaseAngle.
std::optional<Geometry> build_geometry(const Node& node, bool needs_uvs, double crease_degrees,
                                       const Limits& limits);

}  // namespace rastr::x3d
