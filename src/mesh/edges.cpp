#include "mesh/edges.h"

#include <algorithm>

#include "mesh/adjacency.h"
#include "mesh/build.h"
#include "mesh/faces.h"

namespace rastr {
namespace {

// choose(corners) says whether to draw an edge.
template <class Choose>
EdgeList chosen_edges(const Mesh& triangles, const Weld& weld, const Choose& choose) {
  EdgeList ends;
  if (triangles.primitive != Primitive::triangles) return ends;

  Buffer<uint8_t> chosen(triangles.indices.size(), 0);
  visit_edges(triangles, weld, [&](std::span<const uint32_t> corners) {
    if (choose(corners)) chosen[corners[0]] = 1;
  });
  for (size_t corner = 0; corner < chosen.size(); ++corner) {
    if (chosen[corner] == 0) continue;
    ends.push_back(weld(triangles.indices[corner]));
    ends.push_back(weld(triangles.indices[next_corner(corner)]));
  }
  return ends;
}

EdgeList outline_edges(const Mesh& triangles) {
  const auto is_outline = [&](uint32_t corner) {
    return triangles.edge_flags.empty() || (triangles.edge_flags[corner / 3] >> corner % 3 & 1) != 0;
  };
  return chosen_edges(triangles, weld_positions(triangles), [&](std::span<const uint32_t> corners) {
    return std::ranges::any_of(corners, is_outline);
  });
}

Mesh lines_along(const Mesh& triangles, EdgeList edges) {
  Mesh lines;
  lines.primitive = Primitive::lines;
  if (triangles.primitive != Primitive::triangles) return lines;
  lines.indices = std::move(edges);
  lines.positions = triangles.positions;
  lines.w = triangles.w;
  finish_mesh(lines, {});
  return lines;
}

}  // namespace

EdgeList feature_edge_list(const Mesh& triangles, double degrees) {
  if (has_exact_faces(triangles)) return outline_edges(triangles);
  const Weld weld = weld_positions(triangles);
  const double min_cosine = crease_cosine(degrees);
  return chosen_edges(triangles, weld, [&](std::span<const uint32_t> corners) {
    const DVec3 first = unit_or_zero(area_normal(triangles, corners[0] / 3));
    const auto is_sharp = [&](uint32_t corner) {
      const DVec3 other = unit_or_zero(area_normal(triangles, corner / 3));
      if (first == DVec3(0) || other == DVec3(0)) return false;
      const double cosine = glm::dot(first, other);
      // A sheet that is stored once for each side has four faces at an edge, and no crease while it is flat.
      if (corners.size() > 2) return std::abs(cosine) < min_cosine;
      return (windings_differ(triangles, weld, corners[0], corner) ? -cosine : cosine) < min_cosine;
    };
    return corners.size() == 1 || std::ranges::any_of(corners.subspan(1), is_sharp);
  });
}

Mesh feature_edges(const Mesh& triangles, double degrees) {
  return lines_along(triangles, feature_edge_list(triangles, degrees));
}

Mesh wire_edges(const Mesh& triangles) {
  return lines_along(triangles, outline_edges(triangles));
}

}  // namespace rastr
