#include "mesh/adjacency.h"

#include <algorithm>
#include <vector>

#include "mesh/buckets.h"
#include "platform/parallel.h"

namespace rastr {

void visit_edges(const Mesh& mesh, const Weld& weld,
                 const std::function<void(std::span<const uint32_t>)>& visit) {
  const auto start = [&](size_t corner) { return weld(mesh.indices[corner]); };
  const auto end = [&](size_t corner) { return weld(mesh.indices[next_corner(corner)]); };
  const Buckets by_lower_end(mesh.indices.size(), mesh.positions.size(), [&](size_t corner) {
    return start(corner) == end(corner) ? no_index : std::min(start(corner), end(corner));
  });
  parallel_ranges(by_lower_end.size(), mesh_grain, [&](size_t first, size_t last) {
    std::vector<uint64_t> edges;  // the higher end, then the corner
    std::vector<uint32_t> corners;
    for (size_t vertex = first; vertex < last; ++vertex) {
      edges.clear();
      for (const uint32_t corner : by_lower_end[vertex]) {
        edges.push_back(uint64_t{std::max(start(corner), end(corner))} << 32 | corner);
      }
      std::sort(edges.begin(), edges.end());
      for (size_t i = 0; i < edges.size(); ++i) {
        corners.push_back(static_cast<uint32_t>(edges[i]));
        if (i + 1 < edges.size() && edges[i + 1] >> 32 == edges[i] >> 32) continue;
        visit(corners);
        corners.clear();
      }
    }
  });
}

Buffer<uint32_t> find_twins(const Mesh& mesh, const Weld& weld) {
  Buffer<uint32_t> twins(mesh.indices.size(), no_index);
  visit_edges(mesh, weld, [&](std::span<const uint32_t> corners) {
    if (corners.size() != 2) return;
    twins[corners[0]] = corners[1];
    twins[corners[1]] = corners[0];
  });
  return twins;
}

}  // namespace rastr
