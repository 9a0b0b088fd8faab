#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "math/vectors.h"

namespace rastr::testing {

struct DracoCorner {
  Vec3 position;
  Vec3 normal{0, 0, 1};
  Vec2 uv{0};
  std::array<uint8_t, 3> color{};
};

// Triangles, three corners to each, with the floats quantized to 14 bits.
std::string compress_with_draco(const std::vector<DracoCorner>& corners, bool edgebreaker);

// A GLB file around such data.
std::string draco_glb(const std::string& compressed, size_t corner_count, int position_id = 0);

}  // namespace rastr::testing
