#include "mesh/build.h"

namespace rastr {

void append_polygon(Mesh& mesh, std::span<const uint32_t> indices, std::span<const uint32_t> contour_sizes) {
  append_primitives(mesh, Topology::triangle_fan, indices.first(contour_sizes[0]));
}

}  // namespace rastr
