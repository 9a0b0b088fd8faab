#include "mesh/build.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <vector>

#include "mesh/faces.h"
#include "mesh/normals.h"
#include "mesh/vertices.h"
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

// Removes the items whose numbers are in `dropped`, which is in rising order.
template <class T>
void erase_items(Buffer<T>& list, size_t values_per_item, const std::vector<size_t>& dropped) {
  if (list.empty() || dropped.empty()) return;
  const auto start_of = [&](size_t item) { return list.data() + item * values_per_item; };
  T* end = start_of(dropped[0]);
  for (size_t i = 0; i < dropped.size(); ++i) {
    const size_t next = i + 1 < dropped.size() ? dropped[i + 1] : list.size() / values_per_item;
    end = std::copy(start_of(dropped[i] + 1), start_of(next), end);
  }
  list.resize(end - list.data());
}

// Returns the numbers of those that it dropped.
template <class Keep>
std::vector<size_t> keep_primitives(Mesh& mesh, Buffer<uint32_t>* tags, const Keep& keep) {
  std::vector<std::vector<size_t>> pieces(mesh.primitive_count() / mesh_grain + 1);
  parallel_ranges(mesh.primitive_count(), mesh_grain, [&](size_t begin, size_t end) {
    for (size_t primitive = begin; primitive < end; ++primitive) {
      if (!keep(primitive)) pieces[begin / mesh_grain].push_back(primitive);
    }
  });
  std::vector<size_t> dropped;
  for (const std::vector<size_t>& piece : pieces) dropped.insert(dropped.end(), piece.begin(), piece.end());
  erase_items(mesh.indices, mesh.corners(), dropped);
  erase_items(mesh.edge_flags, 1, dropped);
  if (tags != nullptr) erase_items(*tags, 1, dropped);
  return dropped;
}

size_t drop_non_finite_primitives(Mesh& mesh, const FinishOptions& options) {
  const auto is_finite = [&](size_t primitive) {
    return std::ranges::all_of(std::span(mesh.indices).subspan(primitive * mesh.corners(), mesh.corners()),
                               [&](uint32_t vertex) { return is_finite_vertex(mesh, vertex); });
  };
  return keep_primitives(mesh, options.tags, is_finite).size();
}

// A corner that is not finite shows in the normal too. If the mesh needs normals, this prepares for them.
size_t drop_degenerate_faces(Mesh& mesh, const FinishOptions& options, NormalInputs& inputs) {
  constexpr size_t max_stored_normals = size_t{1} << 20;  // beyond this, they would add to the peak of memory
  const bool needs_normals = mesh.normals.empty();
  if (needs_normals && mesh.primitive_count() <= max_stored_normals)
    inputs.face_normals.resize(mesh.primitive_count());
  const auto has_area = [&](size_t face) {
    const DVec3 normal = area_normal(mesh, face);
    if (!inputs.face_normals.empty()) inputs.face_normals[face] = Vec3(normal);
    return is_positive_finite(glm::dot(normal, normal));
  };
  // Welding is serial, and reads only the vertices, so it runs beside the rest.
  const bool welds = needs_normals && !options.welded && mesh.positions.size() > mesh_grain;
  std::vector<size_t> dropped;
  parallel_for(welds ? 2 : 1, [&](size_t task, int /*worker*/) {
    if (task == 0) dropped = keep_primitives(mesh, options.tags, has_area);
    if (task == 1) inputs.weld = weld_positions(mesh, options.smoothing_groups);
  });
  erase_items(inputs.face_normals, 1, dropped);
  return dropped.size();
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

size_t finish_triangles(Mesh& mesh, const FinishOptions& options) {
  NormalInputs inputs;
  const size_t dropped = options.repair && mesh.w.empty() ? drop_degenerate_faces(mesh, options, inputs)
                                                          : drop_non_finite_primitives(mesh, options);
  const size_t unusable = normalize_given_normals(mesh);
  if (unusable == mesh.normals.size()) mesh.normals = Buffer<Vec3>();
  if (options.repair && !mesh.normals.empty()) reconcile_normals(mesh);
  const auto lacks_normal = [&](uint32_t vertex) { return mesh.normals[vertex] == Vec3(0); };
  if (mesh.normals.empty() || (unusable > 0 && std::ranges::any_of(mesh.indices, lacks_normal))) {
    make_normals(mesh, options, std::move(inputs));
  }
  drop_unused_vertices(mesh);
  return dropped;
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
  size_t dropped = 0;
  if (mesh.primitive == Primitive::triangles) {
    dropped = finish_triangles(mesh, options);
  } else {
    dropped = drop_non_finite_primitives(mesh, options);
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
