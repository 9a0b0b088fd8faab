#include "mesh/edges.h"

#include <algorithm>

#include "mesh/adjacency.h"
#include "mesh/build.h"
#include "mesh/faces.h"

namespace rastr {
namespace {

// choose(corners) says whether to draw an edge.
template <class Choose>
Mesh chosen_edges(const Mesh& triangles, const Weld& weld, const Choose& choose) {
  Mesh lines;
  lines.primitive = Primitive::lines;
  if (triangles.primitive != Primitive::triangles) return lines;

  Buffer<uint8_t> chosen(triangles.indices.size(), 0);
  visit_edges(triangles, weld, [&](std::span<const uint32_t> corners) {
    if (choose(corners)) chosen[corners[0]] = 1;
  });
  for (size_t corner = 0; corner < chosen.size(); ++corner) {
    if (chosen[corner] == 0) continue;
    lines.indices.push_back(weld(triangles.indices[corner]));
    lines.indices.push_back(weld(triangles.indices[next_corner(corner)]));
  }
  lines.positions = triangles.positions;
  lines.w = triangles.w;
  finish_mesh(lines, {});
  return lines;
}

}  // namespace

Mesh feature_edges(const Mesh& triangles, double degrees) {
  if (!triangles.edge_flags.empty() && (triangles.edge_flags[0] & exact_face) != 0)
    return wire_edges(triangles);
  const Weld weld = weld_positions(triangles);
  const double least_cosine = crease_cosine(degrees);
  return chosen_edges(triangles, weld, [&](std::span<const uint32_t> corners) {
    const DVec3 first = unit_or_zero(area_normal(triangles, corners[0] / 3));
    const auto is_sharp = [&](uint32_t corner) {
      const DVec3 other = unit_or_zero(area_normal(triangles, corner / 3));
      if (first == DVec3(0) || other == DVec3(0)) return false;
      const double cosine = glm::dot(first, other);
      // A sheet that is stored once for each side has four faces at an edge, and no crease while it is flat.
      if (corners.size() > 2) return std::abs(cosine) < least_cosine;
      return (windings_differ(triangles, weld, corners[0], corner) ? -cosine : cosine) < least_cosine;
    };
    return corners.size() == 1 || std::ranges::any_of(corners.subspan(1), is_sharp);
  });
}

Mesh wire_edges(const Mesh& triangles) {
  const auto is_outline = [&](uint32_t corner) {
    return triangles.edge_flags.empty() || (triangles.edge_flags[corner / 3] >> corner % 3 & 1) != 0;
  };
  return chosen_edges(triangles, weld_positions(triangles), [&](std::span<const uint32_t> corners) {
    return std::ranges::any_of(corners, is_outline);
  });
}

}  // namespace rastr
