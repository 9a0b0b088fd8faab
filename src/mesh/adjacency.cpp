#include "mesh/adjacency.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <vector>

#include "mesh/faces.h"
#include "platform/parallel.h"

namespace rastr {
namespace {

// An edge as its lower end sees it. These sort by their higher end, and then by their corner.
struct HalfEdge {
  uint32_t higher_end;
  uint32_t corner;
  bool operator<(const HalfEdge& other) const {
    return (uint64_t{higher_end} << 32 | corner) < (uint64_t{other.higher_end} << 32 | other.corner);
  }
};

// Calls visit(edges, scratch) for each vertex, with the edges whose lower end it is, in any order. Threads
// link those into a list for each vertex, which needs no count beforehand.
template <class Visit>
void for_each_lower_end(const Mesh& mesh, const Weld& weld, const Visit& visit) {
  Buffer<uint32_t> heads(mesh.positions.size(), no_index);
  Buffer<uint32_t> next(mesh.indices.size());
  parallel_ranges(mesh.primitive_count(), mesh_grain, [&](size_t begin, size_t end) {
    for (auto first = static_cast<uint32_t>(3 * begin); first < 3 * end; first += 3) {
      const std::array<uint32_t, 3> ends = welded_corners(mesh, weld, first / 3);
#pragma GCC unroll 3
      for (uint32_t k = 0; k < 3; ++k) {
        if (ends[k] == ends[(k + 1) % 3]) continue;
        const std::atomic_ref head(heads[std::min(ends[k], ends[(k + 1) % 3])]);
        next[first + k] = head.exchange(first + k, std::memory_order_relaxed);
      }
    }
  });
  parallel_ranges(heads.size(), mesh_grain, [&](size_t begin, size_t end) {
    std::vector<HalfEdge> edges(16);
    std::vector<uint32_t> scratch;
    for (size_t vertex = begin; vertex < end; ++vertex) {
      size_t count = 0;
      for (uint32_t corner = heads[vertex]; corner != no_index; corner = next[corner]) {
        if (count == edges.size()) edges.resize(2 * count);
        const uint32_t following = corner + 1 - 3 * (corner % 3 / 2);  // next_corner(), with no branch
        edges[count++] = {
            weld(mesh.indices[corner]) + weld(mesh.indices[following]) - static_cast<uint32_t>(vertex),
            corner};
      }
      visit(std::span(edges).first(count), scratch);
    }
  });
}

// Calls visit(corners) for each set of these edges that share their higher end too.
template <class Visit>
void group_by_higher_end(std::span<HalfEdge> edges, std::vector<uint32_t>& corners, const Visit& visit) {
  std::sort(edges.begin(), edges.end());
  for (size_t i = 0; i < edges.size(); ++i) {
    corners.push_back(edges[i].corner);
    if (i + 1 < edges.size() && edges[i + 1].higher_end == edges[i].higher_end) continue;
    visit(corners);
    corners.clear();
  }
}

// Up to this many edges, comparing every pair in vectors is quicker than sorting them.
constexpr size_t few_edges = 12;

void match_few_edges(std::span<const HalfEdge> edges, Buffer<uint32_t>& twins) {
  using Lanes = uint32_t __attribute__((vector_size(16)));
  std::array<Lanes, few_edges / 4> ends{};
  std::array<Lanes, few_edges / 4> counts{};  // of the edges that are the same, and the sum of their corners
  std::array<Lanes, few_edges / 4> sums{};
  for (size_t i = 0; i < edges.size(); ++i) ends[i / 4][i % 4] = edges[i].higher_end;
  for (const HalfEdge edge : edges) {
#pragma GCC unroll 3
    for (size_t k = 0; k < ends.size(); ++k) {
      const auto is_same = __builtin_convertvector(ends[k] == edge.higher_end, Lanes);
      counts[k] -= is_same;
      sums[k] += is_same & edge.corner;
    }
  }
  for (size_t i = 0; i < edges.size(); ++i)
    twins[edges[i].corner] = counts[i / 4][i % 4] == 2 ? sums[i / 4][i % 4] - edges[i].corner : no_index;
}

}  // namespace

void visit_edges(const Mesh& mesh, const Weld& weld,
                 const std::function<void(std::span<const uint32_t>)>& visit) {
  for_each_lower_end(mesh, weld, [&](std::span<HalfEdge> edges, std::vector<uint32_t>& scratch) {
    group_by_higher_end(edges, scratch, visit);
  });
}

Buffer<uint32_t> find_twins(const Mesh& mesh, const Weld& weld) {
  Buffer<uint32_t> twins(mesh.indices.size(), no_index);
  for_each_lower_end(mesh, weld, [&](std::span<HalfEdge> edges, std::vector<uint32_t>& scratch) {
    if (edges.size() <= few_edges) return match_few_edges(edges, twins);
    group_by_higher_end(edges, scratch, [&](std::span<const uint32_t> corners) {
      if (corners.size() != 2) return;
      twins[corners[0]] = corners[1];
      twins[corners[1]] = corners[0];
    });
  });
  return twins;
}

}  // namespace rastr
