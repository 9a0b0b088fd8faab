#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>

#include "mesh/mesh.h"
#include "mesh/weld.h"

namespace rastr {

[[gnu::always_inline]] inline std::array<uint32_t, 3> welded_corners(const Mesh& mesh, const Weld& weld,
                                                                     size_t face) {
  const uint32_t* const corners = &mesh.indices[3 * face];
  if (weld.first.empty()) return {corners[0], corners[1], corners[2]};
  return {weld.first[corners[0]], weld.first[corners[1]], weld.first[corners[2]]};
}

// Calls visit(corners) once for each edge of a triangle mesh, with the corner that starts it in each of its
// faces. The calls come from several threads at once.
void visit_edges(const Mesh& mesh, const Weld& weld,
                 const std::function<void(std::span<const uint32_t> corners)>& visit);

// For each corner, the corner that starts the same edge in the one other face there; or else no_index.
Buffer<uint32_t> find_twins(const Mesh& mesh, const Weld& weld);

// Whether twins run the same way along their edge, as they do when one of their faces is flipped.
inline bool windings_differ(const Mesh& mesh, const Weld& weld, size_t corner, size_t twin) {
  return weld(mesh.indices[corner]) == weld(mesh.indices[twin]);
}

}  // namespace rastr
