#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>

#include "mesh/mesh.h"

namespace rastr {

// The position as it is compared. A coordinate that is mere rounding noise beside the others becomes zero:
// that closes the seam where a script went round from sin(0) to sin(2 pi), and makes -0 equal to 0.
inline Vec3 weld_key(Vec3 position) {
  const Vec3 size(std::abs(position.x), std::abs(position.y), std::abs(position.z));
  const float noise = std::max(size.x, std::max(size.y, size.z)) * 1e-12F;
  if (std::min(size.x, std::min(size.y, size.z)) > noise || std::isinf(noise)) return position;
  return {size.x <= noise ? 0 : position.x, size.y <= noise ? 0 : position.y,
          size.z <= noise ? 0 : position.z};
}

// Which vertices count as one: each maps to the first of those at its place.
struct Weld {
  Buffer<uint32_t> first;  // empty when every vertex stands alone

  uint32_t operator()(uint32_t vertex) const { return first.empty() ? vertex : first[vertex]; }
};

// With `groups`, one for each vertex, only the vertices of one group are joined.
Weld weld_positions(const Mesh& mesh, std::span<const uint32_t> groups = {});

}  // namespace rastr
