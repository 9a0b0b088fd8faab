#include "mesh/build.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>

#include "mesh/faces.h"
#include "mesh/normals.h"
#include "mesh/vertices.h"
#include "mesh/winding.h"
#include "platform/parallel.h"

namespace rastr {
namespace {

Primitive primitive_of(Topology topology) {
  if (topology == Topology::points) return Primitive::points;
  const bool lines =
      topology == Topology::lines || topology == Topology::line_strip || topology == Topology::line_loop;
  return lines ? Primitive::lines : Primitive::triangles;
}

bool is_finite_vertex(const Mesh& mesh, uint32_t vertex) {
  const DVec3 position(mesh.positions[vertex]);
  return std::isfinite(position.x + position.y + position.z + (mesh.w.empty() ? 0 : mesh.w[vertex]));
}

template <class Keep>
size_t keep_primitives(Mesh& mesh, Buffer<uint32_t>* tags, const Keep& keep) {
  const size_t count = mesh.primitive_count();
  std::atomic<bool> keeps_all = true;
  parallel_ranges(count, mesh_grain, [&](size_t begin, size_t end) {
    while (begin < end && keep(begin)) ++begin;
    if (begin < end) keeps_all = false;
  });
  if (keeps_all) return 0;

  const size_t corners = mesh.corners();
  size_t kept = 0;
  for (size_t primitive = 0; primitive < count; ++primitive) {
    if (!keep(primitive)) continue;
    for (size_t k = 0; k < corners; ++k)
      mesh.indices[kept * corners + k] = mesh.indices[primitive * corners + k];
    if (!mesh.edge_flags.empty()) mesh.edge_flags[kept] = mesh.edge_flags[primitive];
    if (tags != nullptr) (*tags)[kept] = (*tags)[primitive];
    ++kept;
  }
  mesh.indices.resize(kept * corners);
  if (!mesh.edge_flags.empty()) mesh.edge_flags.resize(kept);
  if (tags != nullptr) tags->resize(kept);
  return count - kept;
}

size_t drop_broken_primitives(Mesh& mesh, const FinishOptions& options) {
  if (options.repair && mesh.primitive == Primitive::triangles && mesh.w.empty()) {
    // A corner that is not finite shows in the normal too.
    return keep_primitives(mesh, options.tags, [&](size_t face) {
      const DVec3 normal = area_normal(mesh, face);
      return is_positive_finite(glm::dot(normal, normal));
    });
  }
  return keep_primitives(mesh, options.tags, [&](size_t primitive) {
    return std::ranges::all_of(std::span(mesh.indices).subspan(primitive * mesh.corners(), mesh.corners()),
                               [&](uint32_t vertex) { return is_finite_vertex(mesh, vertex); });
  });
}

// Leaves each normal of unit length or zero, and returns how many are zero.
size_t normalize_given_normals(Mesh& mesh) {
  std::atomic<size_t> total = 0;
  parallel_ranges(mesh.normals.size(), mesh_grain, [&](size_t begin, size_t end) {
    size_t unusable = 0;
    for (Vec3& normal : std::span(mesh.normals).subspan(begin, end - begin)) {
      normal = unit_or_zero(normal);
      unusable += normal == Vec3(0) ? 1 : 0;
    }
    total += unusable;
  });
  return total;
}

void finish_triangles(Mesh& mesh, const FinishOptions& options) {
  const size_t unusable = normalize_given_normals(mesh);
  if (unusable == mesh.normals.size()) mesh.normals = Buffer<Vec3>();
  if (options.repair && !mesh.normals.empty()) reconcile_normals(mesh);
  const auto lacks_normal = [&](uint32_t vertex) { return mesh.normals[vertex] == Vec3(0); };
  if (mesh.normals.empty() || (unusable > 0 && std::ranges::any_of(mesh.indices, lacks_normal))) {
    make_normals(mesh, options);
  }
  drop_unused_vertices(mesh);
}

void finish_points_or_lines(Mesh& mesh, const FinishOptions& options) {
  drop_unused_vertices(mesh);
  if (normalize_given_normals(mesh) > mesh.normals.size() / 2) mesh.normals = Buffer<Vec3>();
  // Without faces to make a normal from, the previous vertex's is the best guess.
  Vec3 last(0, 0, 1);
  for (Vec3& normal : mesh.normals) last = normal = normal == Vec3(0) ? last : normal;

  if (!options.repair || mesh.primitive != Primitive::points) return;
  // A point has no winding that marks its back, so an open scan would be dark from behind unless its normals
  // turn.
  mesh.normals_unoriented = !mesh.normals.empty();
  if (mesh.normals.empty()) estimate_point_normals(mesh);
}

template <class Vector>
void replace_non_finite(Buffer<Vector>& values, float replacement) {
  for (Vector& value : values) {
    for (int i = 0; i < Vector::length(); ++i) value[i] = std::isfinite(value[i]) ? value[i] : replacement;
  }
}

}  // namespace

void append_primitives(Mesh& mesh, Topology topology, std::span<const uint32_t> indices) {
  mesh.primitive = primitive_of(topology);
  Buffer<uint32_t>& out = mesh.indices;
  const size_t count = indices.size();
  switch (topology) {
    case Topology::points:
    case Topology::lines:
    case Topology::triangles:
      out.insert(out.end(), indices.begin(), indices.end() - static_cast<ptrdiff_t>(count % mesh.corners()));
      break;
    case Topology::line_strip:
    case Topology::line_loop:
      for (size_t i = 1; i < count; ++i) out.insert(out.end(), {indices[i - 1], indices[i]});
      if (topology == Topology::line_loop && count >= 2) out.insert(out.end(), {indices.back(), indices[0]});
      break;
    case Topology::triangle_strip:
      for (size_t i = 2; i < count; ++i) {
        out.insert(out.end(), {indices[i - 2 + i % 2], indices[i - 1 - i % 2], indices[i]});
      }
      break;
    case Topology::triangle_fan:
      for (size_t i = 2; i < count; ++i) out.insert(out.end(), {indices[0], indices[i - 1], indices[i]});
      break;
    case Topology::polygon:
      append_polygon(mesh, indices, std::array{static_cast<uint32_t>(count)});
      break;
  }
  if (!mesh.edge_flags.empty()) mesh.edge_flags.resize(mesh.primitive_count(), all_edges);
}

size_t finish_mesh(Mesh& mesh, const FinishOptions& options) {
  const size_t dropped = drop_broken_primitives(mesh, options);
  if (mesh.primitive == Primitive::triangles) {
    finish_triangles(mesh, options);
  } else {
    finish_points_or_lines(mesh, options);
  }
  replace_non_finite(mesh.uvs, 0);
  replace_non_finite(mesh.second_uvs, 0);
  replace_non_finite(mesh.colors, 1);
  for (float& size : mesh.sizes) size = std::isfinite(size) ? size : 1;
  mesh.bounds = vertex_bounds(mesh);
  return dropped;
}

}  // namespace rastr
