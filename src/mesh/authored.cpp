#include "mesh/authored.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "math/hash.h"
#include "mesh/build.h"
#include "mesh/faces.h"
#include "mesh/normals.h"
#include "mesh/vertices.h"
#include "platform/parallel.h"

namespace rastr {
namespace {

template <class Vector>
bool all_finite(const Buffer<Vector>& values) {
  return std::ranges::all_of(values, [](Vector value) { return std::isfinite(glm::dot(value, Vector(1))); });
}

bool all_of_unit_length(const Buffer<Vec3>& normals) {
  return std::ranges::all_of(normals,
                             [](Vec3 normal) { return std::abs(glm::dot(normal, normal) - 1) < 1e-4F; });
}

void make_faceted(Mesh& mesh) {
  if (!has_sequential_indices(mesh)) {
    Mesh apart;
    copy_vertices(mesh, mesh.indices, apart);
    for_each_vertex_array([&](auto array) { mesh.*array = std::move(apart.*array); });
    std::iota(mesh.indices.begin(), mesh.indices.end(), 0);
  }
  mesh.normals.resize(mesh.positions.size());
  parallel_ranges(mesh.primitive_count(), mesh_grain, [&](size_t begin, size_t end) {
    for (size_t face = begin; face < end; ++face) {
      const Vec3 normal(unit_or_zero(area_normal(mesh, face)));
      std::fill_n(&mesh.normals[3 * face], 3, normal == Vec3(0) ? Vec3(0, 0, 1) : normal);
    }
  });
}

// Looks at a sample, which misses only what would be a speck in the picture.
bool has_opposed_faces(const Mesh& mesh) {
  constexpr size_t sample_faces = 2048;
  const size_t faces = mesh.primitive_count();
  const size_t step = faces / sample_faces + 1;
  size_t opposed = 0;
  for (size_t first = 0; first < faces; first += step) {
    const size_t face = std::min(faces - 1, first + mix_bits(static_cast<uint32_t>(first)) % step);
    opposed += glm::dot(area_normal(mesh, face), DVec3(mesh.normals[mesh.indices[3 * face]])) < 0 ? 1 : 0;
  }
  return opposed > faces / step / 1000;
}

// Leaves each of unit length, with a w of 1 or -1. Exporters write zeros where the UVs have no area. If most
// are unusable all go, and the renderer derives them from the UVs.
void mend_tangents(Mesh& mesh) {
  size_t unusable = 0;
  for (size_t vertex = 0; vertex < mesh.tangents.size(); ++vertex) {
    Vec4& tangent = mesh.tangents[vertex];
    Vec3 along = unit_or_zero(Vec3(tangent));
    if (along == Vec3(0)) {
      const Vec3 normal = mesh.normals[vertex];
      along = glm::normalize(glm::cross(normal, std::abs(normal.x) < 0.5F ? Vec3(1, 0, 0) : Vec3(0, 1, 0)));
      ++unusable;
    }
    tangent = Vec4(along, tangent.w < 0 ? -1 : 1);
  }
  if (unusable * 2 > mesh.tangents.size()) mesh.tangents = Buffer<Vec4>();
}

// Where a normal is turned round, the bitangent must keep its direction.
void reconcile_tangent_frames(Mesh& mesh) {
  const Buffer<Vec3> given = mesh.tangents.empty() ? Buffer<Vec3>() : mesh.normals;
  reconcile_normals(mesh);
  for (size_t vertex = 0; vertex < given.size(); ++vertex) {
    if (given[vertex] != mesh.normals[vertex]) mesh.tangents[vertex].w *= -1;
  }
}

}  // namespace

size_t finish_authored_mesh(Mesh& mesh) {
  if (mesh.primitive != Primitive::triangles) mesh.tangents = Buffer<Vec4>();
  if (mesh.primitive != Primitive::triangles || mesh.indices.empty())
    return finish_mesh(mesh, {.repair = true});
  const bool has_normals = !mesh.normals.empty();
  drop_unused_vertices(mesh);
  mesh.bounds = vertex_bounds(mesh);
  size_t dropped = 0;
  if (std::isinf(mesh.bounds.min.x) || !all_of_unit_length(mesh.normals) || !all_finite(mesh.uvs) ||
      !all_finite(mesh.second_uvs) || !all_finite(mesh.colors)) {
    dropped = has_normals ? finish_mesh(mesh, {}) : finish_mesh(mesh, {.crease_degrees = 0});
  } else if (!has_normals) {
    make_faceted(mesh);
  }
  mend_tangents(mesh);
  if (has_normals && has_opposed_faces(mesh)) reconcile_tangent_frames(mesh);
  return dropped;
}

DVec3 recenter(Mesh& mesh) {
  const DVec3 origin = local_origin(mesh.positions);
  if (origin == DVec3(0)) return origin;
  for (Vec3& position : mesh.positions) position = Vec3(DVec3(position) - origin);
  return origin;
}

}  // namespace rastr
