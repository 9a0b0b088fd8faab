#include <algorithm>
#include <array>
#include <vector>

#include "mesh/adjacency.h"
#include "mesh/disjoint_sets.h"
#include "mesh/edges.h"
#include "mesh/faces.h"

namespace rastr {
namespace {

constexpr double coplanar_sine = 1e-3;
constexpr double smooth_turn_cosine = 0.82;  // 35 degrees, from one edge of a ridge to the next
constexpr double ridge_cosine = 0.6;         // 53 degrees, between a ridge's faces
constexpr size_t min_ridge_edges = 6;
// As shares of the mesh's diagonal.
constexpr double min_loose_network = 0.02;
constexpr double min_ridge = 0.08;

struct FeatureEdge {
  std::array<uint32_t, 2> ends{};
  double length = 0;
  double cosine = 1;  // between its faces
  bool border = true;
  bool machined = false;  // one of its faces is part of a larger flat one
};

// Edges that hang together.
struct EdgeGroup {
  Bounds bounds;
  double length = 0;
  double machined_length = 0;
  double cosine_sum = 0;  // weighted by length
  size_t edges = 0;
  size_t loose_ends = 0;

  void add(const FeatureEdge& edge, const Mesh& mesh) {
    for (const uint32_t end : edge.ends) bounds.add(DVec3(mesh.positions[end]));
    length += edge.length;
    if (edge.machined) machined_length += edge.length;
    cosine_sum += edge.cosine * edge.length;
    ++edges;
  }
  double extent() const { return glm::length(bounds.size()); }
  bool machined() const { return machined_length >= 0.7 * length; }
};

std::vector<FeatureEdge> describe_edges(const Mesh& mesh, const EdgeList& lines) {
  std::vector<FeatureEdge> edges(lines.size() / 2);
  std::vector<std::pair<uint64_t, size_t>> by_ends;
  for (size_t i = 0; i < edges.size(); ++i) {
    const std::array<uint32_t, 2> ends{lines[2 * i], lines[2 * i + 1]};
    edges[i] = {ends, glm::distance(DVec3(mesh.positions[ends[0]]), DVec3(mesh.positions[ends[1]]))};
    by_ends.emplace_back(edge_key(ends[0], ends[1]), i);
  }
  std::ranges::sort(by_ends);

  const Weld weld = weld_positions(mesh);
  const auto normal_at = [&](size_t corner) { return unit_or_zero(area_normal(mesh, corner / 3)); };
  // For each corner: whether the face across its edge lies in the same plane.
  Buffer<uint8_t> is_flat(mesh.indices.size(), 0);
  visit_edges(mesh, weld, [&](std::span<const uint32_t> corners) {
    if (corners.size() != 2) return;
    if (glm::length(glm::cross(normal_at(corners[0]), normal_at(corners[1]))) < coplanar_sine)
      is_flat[corners[0]] = is_flat[corners[1]] = 1;
  });
  visit_edges(mesh, weld, [&](std::span<const uint32_t> corners) {
    const uint64_t key =
        edge_key(weld(mesh.indices[corners[0]]), weld(mesh.indices[next_corner(corners[0])]));
    const auto found = std::ranges::lower_bound(by_ends, std::pair(key, size_t{0}));
    if (corners.size() == 1 || found == by_ends.end() || found->first != key) return;
    FeatureEdge& edge = edges[found->second];
    edge.border = false;
    edge.cosine = glm::dot(normal_at(corners[0]), normal_at(corners[1])) *
                  (windings_differ(mesh, weld, corners[0], corners[1]) ? -1 : 1);
    edge.machined = std::ranges::any_of(corners, [&](uint32_t corner) {
      return is_flat[next_corner(corner)] != 0 || is_flat[previous_corner(corner)] != 0;
    });
  });
  return edges;
}

// Whether a line that comes along `a` goes on smoothly along `b`, at their common vertex.
bool continues(const FeatureEdge& a, const FeatureEdge& b, uint32_t vertex, const Mesh& mesh) {
  const auto away = [&](const FeatureEdge& edge) {
    const uint32_t other = edge.ends[0] == vertex ? edge.ends[1] : edge.ends[0];
    return unit_or_zero(DVec3(mesh.positions[other]) - DVec3(mesh.positions[vertex]));
  };
  return -glm::dot(away(a), away(b)) > smooth_turn_cosine;
}

}  // namespace

// A designed part's edges form networks that close, and bound flat faces. Roughness gives networks with loose
// ends, of which only the long, smooth and sharp strokes are kept.
void remove_scratches(const Mesh& triangles, EdgeList& edges) {
  const std::vector<FeatureEdge> all = describe_edges(triangles, edges);
  std::vector<std::pair<uint32_t, uint32_t>> at_vertex;  // a vertex and an edge
  for (uint32_t i = 0; i < all.size(); ++i) {
    for (const uint32_t end : all[i].ends) at_vertex.emplace_back(end, i);
  }
  std::ranges::sort(at_vertex);

  DisjointSets networks(all.size());
  DisjointSets strokes(all.size());
  std::vector<uint32_t> loose;
  for (size_t i = 0, first = 0; i < at_vertex.size(); ++i) {
    const auto [vertex, edge] = at_vertex[i];
    if (vertex != at_vertex[first].first) first = i;
    if (i == first && (i + 1 == at_vertex.size() || at_vertex[i + 1].first != vertex)) loose.push_back(edge);
    constexpr size_t max_compared = 8;
    for (size_t j = i - std::min(i - first, max_compared); j < i; ++j) {
      const uint32_t other = at_vertex[j].second;
      if (all[edge].border || all[other].border) continue;
      networks.join(edge, other);
      if (continues(all[edge], all[other], vertex, triangles)) strokes.join(edge, other);
    }
  }
  std::vector<EdgeGroup> network_groups(all.size());
  std::vector<EdgeGroup> stroke_groups(all.size());
  for (uint32_t i = 0; i < all.size(); ++i) {
    network_groups[networks.find(i)].add(all[i], triangles);
    stroke_groups[strokes.find(i)].add(all[i], triangles);
  }
  for (const uint32_t edge : loose) ++network_groups[networks.find(edge)].loose_ends;

  const double size = glm::length(triangles.bounds.size());
  const auto is_kept = [&](uint32_t edge) {
    const EdgeGroup& network = network_groups[networks.find(edge)];
    const bool closed = network.loose_ends == 0;
    if (network.machined() && ((closed && network.edges > 2) || network.extent() > min_loose_network * size))
      return true;
    if (closed && network.extent() > min_ridge * size) return true;
    const EdgeGroup& stroke = stroke_groups[strokes.find(edge)];
    return (stroke.edges >= min_ridge_edges || stroke.machined()) && stroke.length > min_ridge * size &&
           stroke.cosine_sum < ridge_cosine * stroke.length;
  };
  edges.clear();
  for (uint32_t i = 0; i < all.size(); ++i) {
    if (all[i].border || is_kept(i)) edges.insert(edges.end(), all[i].ends.begin(), all[i].ends.end());
  }
}

}  // namespace rastr
