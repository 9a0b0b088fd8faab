#include "mesh/contours.h"

#include <cmath>

#include "mesh/adjacency.h"
#include "mesh/disjoint_sets.h"
#include "mesh/faces.h"
#include "platform/parallel.h"

namespace rastr {
namespace {

// A connected piece of the silhouette, as it lies in the picture.
struct ContourLoop {
  Bounds pixels;
  DVec2 origin{0};
  DVec2 gap{0};  // between its ends; zero when it closes
  double area = 0;
  double length = 0;
  bool has_drawn_edge = false;

  void add(DVec2 from, DVec2 to) {
    if (pixels.empty()) origin = from;
    pixels.add(DVec3(from, 0));
    pixels.add(DVec3(to, 0));
    gap += to - from;
    area += ((from.x - origin.x) * (to.y - origin.y) - (from.y - origin.y) * (to.x - origin.x)) / 2;
    length += glm::distance(from, to);
  }
  bool is_sliver(double thinnest) const {
    return !has_drawn_edge && glm::length(gap) < 1e-3 && 2 * std::abs(area) < thinnest * length;
  }
};

// A face that is seen edge on does not count.
Buffer<uint8_t> front_faces(const Mesh& mesh, DVec4 eye) {
  Buffer<uint8_t> front(mesh.primitive_count());
  parallel_ranges(front.size(), mesh_grain, [&](size_t begin, size_t end) {
    for (size_t face = begin; face < end; ++face) {
      const DVec3 to_eye = DVec3(eye) - eye.w * DVec3(mesh.positions[mesh.indices[3 * face]]);
      front[face] = glm::dot(unit_or_zero(area_normal(mesh, face)), unit_or_zero(to_eye)) > 1e-6 ? 1 : 0;
    }
  });
  return front;
}

}  // namespace

ContourFinder::ContourFinder(const Mesh& triangles, const EdgeList& drawn) : mesh_(triangles) {
  const Weld weld = weld_positions(triangles);
  const auto vertex_at = [&](size_t corner) { return weld(triangles.indices[corner]); };
  Buffer<uint32_t> partners(triangles.indices.size(), no_index);
  visit_edges(triangles, weld, [&](std::span<const uint32_t> corners) {
    // Neither a face without area nor the back of a sheet that is stored twice is a neighbour.
    uint32_t first = no_index;
    for (const uint32_t corner : corners) {
      if (area_normal(triangles, corner / 3) == DVec3(0)) continue;
      if (first == no_index) first = corner;
      if (vertex_at(previous_corner(corner)) == vertex_at(previous_corner(first))) continue;
      partners[first] = corner;
      break;
    }
  });
  std::vector<uint64_t> drawn_keys;
  for (size_t i = 0; i < drawn.size(); i += 2) drawn_keys.push_back(edge_key(drawn[i], drawn[i + 1]));
  std::ranges::sort(drawn_keys);
  for (uint32_t corner = 0; corner < partners.size(); ++corner) {
    if (partners[corner] == no_index) continue;
    const uint32_t from = vertex_at(corner);
    const uint32_t to = vertex_at(next_corner(corner));
    edges_.push_back({from,
                      to,
                      {corner / 3, partners[corner] / 3},
                      vertex_at(partners[corner]) == from,
                      std::ranges::binary_search(drawn_keys, edge_key(from, to))});
  }
}

std::vector<LineSegment> ContourFinder::find(const DMat4& window_from_mesh, double thinnest) const {
  // The eye is the one point that has no place in the picture. In a parallel projection it is at infinity.
  const Buffer<uint8_t> front = front_faces(mesh_, glm::inverse(window_from_mesh) * DVec4(0, 0, -1, 0));
  std::vector<SharedEdge> found;
  std::vector<std::pair<uint32_t, uint32_t>> at_vertex;  // a vertex and an edge of `found`
  for (SharedEdge edge : edges_) {
    if ((front[edge.faces[0]] != front[edge.faces[1]]) == edge.flipped) continue;
    if (front[edge.faces[0]] == 0) std::swap(edge.from, edge.to);
    for (const uint32_t end : {edge.from, edge.to}) at_vertex.emplace_back(end, found.size());
    found.push_back(edge);
  }
  std::ranges::sort(at_vertex);
  DisjointSets pieces(found.size());
  for (size_t i = 1; i < at_vertex.size(); ++i) {
    if (at_vertex[i].first == at_vertex[i - 1].first)
      pieces.join(at_vertex[i].second, at_vertex[i - 1].second);
  }

  const auto pixel_of = [&](uint32_t vertex) {
    const DVec4 window = window_from_mesh * DVec4(mesh_.positions[vertex], 1);
    return DVec2(window) / window.w;
  };
  std::vector<ContourLoop> loops(found.size());
  Bounds whole;
  for (uint32_t i = 0; i < found.size(); ++i) {
    ContourLoop& loop = loops[pieces.find(i)];
    loop.add(pixel_of(found[i].from), pixel_of(found[i].to));
    loop.has_drawn_edge = loop.has_drawn_edge || found[i].drawn;
    whole.add(loop.pixels);
  }
  std::vector<LineSegment> segments;
  for (uint32_t i = 0; i < found.size(); ++i) {
    const ContourLoop& loop = loops[pieces.find(i)];
    const bool is_small = glm::length(loop.pixels.size()) < 0.1 * glm::length(whole.size());
    if (!found[i].drawn && !(is_small && loop.is_sliver(thinnest)))
      segments.push_back({mesh_.positions[found[i].from], mesh_.positions[found[i].to]});
  }
  return segments;
}

std::vector<LineSegment> plane_contour(const Mesh& triangles, DVec4 plane) {
  std::vector<LineSegment> segments;
  for (size_t face = 0; face < triangles.primitive_count(); ++face) {
    LineSegment segment{};
    size_t crossings = 0;
    for (size_t corner = 3 * face; corner < 3 * face + 3; ++corner) {
      const DVec3 from(triangles.positions[triangles.indices[corner]]);
      const DVec3 to(triangles.positions[triangles.indices[next_corner(corner)]]);
      const double first = glm::dot(plane, DVec4(from, 1));
      const double second = glm::dot(plane, DVec4(to, 1));
      if ((first > 0) != (second > 0))
        segment[crossings++] = Vec3(from + (to - from) * (first / (first - second)));
    }
    if (crossings == 2 && segment[0] != segment[1]) segments.push_back(segment);
  }
  return segments;
}

}  // namespace rastr
