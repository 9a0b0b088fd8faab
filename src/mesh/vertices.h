#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "mesh/mesh.h"

namespace rastr {

// Calls visit(array) for each of a mesh's vertex arrays, given as a pointer to the member.
template <class Visit>
void for_each_vertex_array(const Visit& visit) {
  visit(&Mesh::positions);
  visit(&Mesh::w);
  visit(&Mesh::normals);
  visit(&Mesh::tangents);
  visit(&Mesh::uvs);
  visit(&Mesh::second_uvs);
  visit(&Mesh::colors);
  visit(&Mesh::covered_colors);
  visit(&Mesh::sizes);
}

// Appends to `to` a copy of each of `vertices` in `from`, which may be the same mesh.
void copy_vertices(const Mesh& from, std::span<const uint32_t> vertices, Mesh& to);

void drop_unused_vertices(Mesh& mesh);

// Whether the indices are 0, 1, 2 and so on, one for each vertex.
bool has_sequential_indices(const Mesh& mesh);

// Of the positions whose w is not 0. It is infinite if one of them is not finite.
Bounds vertex_bounds(const Mesh& mesh);

// One mesh for each tag below `tag_count`, of the primitives that have it and the vertices that those use.
std::vector<Mesh> split_mesh(const Mesh& mesh, std::span<const uint32_t> tags, size_t tag_count);

// A point to measure the positions from, if they lie so far from the origin that floats make them jagged.
// Otherwise zero.
DVec3 local_origin(std::span<const Vec3> positions);

}  // namespace rastr
