#include "mesh/build.h"

namespace rastr {

size_t finish_mesh(Mesh& mesh, const FinishOptions& /*options*/) {
  if (mesh.primitive == Primitive::triangles && mesh.normals.empty()) {
    mesh.normals.resize(mesh.positions.size(), Vec3(0));
    for (size_t i = 0; i < mesh.indices.size(); i += 3) {
      const uint32_t* corner = &mesh.indices[i];
      const Vec3 origin = mesh.positions[corner[0]];
      const Vec3 normal = glm::cross(mesh.positions[corner[1]] - origin, mesh.positions[corner[2]] - origin);
      for (int k = 0; k < 3; ++k) mesh.normals[corner[k]] += normal;
    }
  }
  for (Vec3& normal : mesh.normals) normal = glm::length(normal) > 0 ? glm::normalize(normal) : Vec3(0, 0, 1);
  for (const Vec3 position : mesh.positions) mesh.bounds.add(DVec3(position));
  return 0;
}

}  // namespace rastr
