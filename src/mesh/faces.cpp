#include "mesh/faces.h"

#include <algorithm>
#include <array>
#include <utility>

#include "math/elementary.h"

namespace rastr {

// The plane through three homogeneous points. With every w at 1 this is the usual cross product.
DVec3 homogeneous_area_normal(const Mesh& mesh, size_t face) {
  std::array<DVec4, 3> points{};
  for (size_t k = 0; k < 3; ++k) {
    const uint32_t vertex = mesh.indices[3 * face + k];
    points[k] = DVec4(mesh.positions[vertex], mesh.w[vertex]);
    if (points[k].w != 0) points[k] /= points[k].w;
  }
  DVec3 normal(0);
  for (size_t k = 0; k < 3; ++k) {
    normal += points[k].w * glm::cross(DVec3(points[(k + 1) % 3]), DVec3(points[(k + 2) % 3]));
  }
  return normal;
}

double crease_cosine(double degrees) {
  // Rounded coordinates must not split some of the faces that meet at just the angle.
  constexpr double slack = 1e-6;
  return cos_degrees(std::clamp(degrees, 0.0, 180.0)) - slack;
}

void flip_face(Mesh& mesh, size_t face) {
  std::swap(mesh.indices[3 * face], mesh.indices[3 * face + 1]);
  if (mesh.edge_flags.empty()) return;
  const uint8_t flags = mesh.edge_flags[face];
  mesh.edge_flags[face] = (flags & 1) | (flags & 2) << 1 | (flags & 4) >> 1;
}

}  // namespace rastr
