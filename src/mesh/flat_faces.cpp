#include "mesh/flat_faces.h"

#include <algorithm>
#include <vector>

#include "mesh/adjacency.h"
#include "mesh/faces.h"

namespace rastr {
namespace {

constexpr size_t most_weighted_triangles = 400'000;

bool in_one_plane(DVec3 unit_normal, DVec3 other) {
  constexpr double cosine = 0.999999;  // 0.08 degrees
  const double along = glm::dot(unit_normal, other);
  return along > 0 && along * along > cosine * cosine * glm::dot(other, other);
}

// Exporters write a face's triangles together, so a sample of successive triangles tells.
bool has_many_flat_faces(const Mesh& mesh) {
  constexpr size_t sample_count = 256;
  size_t samples = 0;
  size_t flat = 0;
  const size_t step = mesh.primitive_count() / sample_count | 1;
  for (size_t face = 0; face + 1 < mesh.primitive_count(); face += step, ++samples) {
    if (in_one_plane(unit_or_zero(area_normal(mesh, face)), area_normal(mesh, face + 1))) ++flat;
  }
  return flat > samples / 10;
}

// Gathers the triangles that reach the seed within its plane, marks them with it, and returns their area.
double grow_flat_face(const Mesh& mesh, const Buffer<uint32_t>& twins, uint32_t seed, Buffer<uint32_t>& seeds,
                      std::vector<uint32_t>& faces) {
  const DVec3 plane = unit_or_zero(area_normal(mesh, seed));
  faces.assign(1, seed);
  seeds[seed] = seed;
  double area = 0;
  for (size_t i = 0; i < faces.size(); ++i) {
    area += glm::dot(plane, area_normal(mesh, faces[i]));
    for (size_t k = 0; k < 3; ++k) {
      const uint32_t twin = twins[3 * size_t{faces[i]} + k];
      if (twin == no_index || seeds[twin / 3] != no_index) continue;
      if (!in_one_plane(plane, area_normal(mesh, twin / 3))) continue;
      seeds[twin / 3] = seed;
      faces.push_back(twin / 3);
    }
  }
  return area;
}

}  // namespace

Buffer<float> flat_face_weights(const Mesh& mesh, const Weld& weld) {
  constexpr double most_weight = 1e12;
  constexpr double inner_share = 1e-4;  // not zero, for the vertices inside a face
  if (mesh.primitive_count() > most_weighted_triangles || !has_many_flat_faces(mesh)) return {};

  const Buffer<uint32_t> twins = find_twins(mesh, weld);
  Buffer<uint32_t> seeds(mesh.primitive_count(), no_index);
  Buffer<float> weights(mesh.indices.size());
  std::vector<uint32_t> faces;
  for (uint32_t seed = 0; seed < seeds.size(); ++seed) {
    if (seeds[seed] != no_index) continue;
    const double area = grow_flat_face(mesh, twins, seed, seeds, faces);
    for (const size_t face : faces) {
      const double weight = std::min(most_weight, area / glm::length(area_normal(mesh, face)));
      // Just one of a flat face's corners at a vertex starts an edge of its outline.
      for (size_t corner = 3 * face; corner < 3 * face + 3; ++corner) {
        const bool is_inner = twins[corner] != no_index && seeds[twins[corner] / 3] == seed;
        weights[corner] = static_cast<float>(is_inner ? weight * inner_share : weight);
      }
    }
  }
  return weights;
}

}  // namespace rastr
