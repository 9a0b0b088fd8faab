#include <array>

#include "mesh/build.h"

namespace rastr {
namespace {

Primitive primitive_of(Topology topology) {
  if (topology == Topology::points) return Primitive::points;
  const bool lines =
      topology == Topology::lines || topology == Topology::line_strip || topology == Topology::line_loop;
  return lines ? Primitive::lines : Primitive::triangles;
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

}  // namespace rastr
