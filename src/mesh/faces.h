#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "mesh/mesh.h"

// A corner is a place in Mesh::indices. It also stands for the edge from there to the next corner.

namespace rastr {

inline constexpr uint32_t no_index = std::numeric_limits<uint32_t>::max();

// How many faces or vertices a thread takes at a time.
inline constexpr size_t mesh_grain = 4096;

inline size_t next_corner(size_t corner) {
  return corner % 3 == 2 ? corner - 2 : corner + 1;
}

inline size_t previous_corner(size_t corner) {
  return corner % 3 == 0 ? corner + 2 : corner - 1;
}

// The same for both directions of an edge.
inline uint64_t edge_key(uint32_t a, uint32_t b) {
  return uint64_t{std::min(a, b)} << 32 | std::max(a, b);
}

DVec3 homogeneous_area_normal(const Mesh& mesh, size_t face);

// A triangle's normal, as long as twice its area. Doubles hold its square for any finite floats.
inline DVec3 area_normal(const Mesh& mesh, size_t face) {
  if (!mesh.w.empty()) return homogeneous_area_normal(mesh, face);
  const uint32_t* corners = &mesh.indices[3 * face];
  const DVec3 origin(mesh.positions[corners[0]]);
  return glm::cross(DVec3(mesh.positions[corners[1]]) - origin, DVec3(mesh.positions[corners[2]]) - origin);
}

inline bool is_positive_finite(double value) {
  return value > 0 && value < std::numeric_limits<double>::infinity();
}

// Zero for a vector that is zero or not finite.
inline DVec3 unit_or_zero(DVec3 vector) {
  const double square = glm::dot(vector, vector);
  return is_positive_finite(square) ? vector * glm::inversesqrt(square) : DVec3(0);
}

// The least cosine between the normals of faces that meet at no more than `degrees`.
double crease_cosine(double degrees);

// Reverses the winding.
void flip_face(Mesh& mesh, size_t face);

}  // namespace rastr
