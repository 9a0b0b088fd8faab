#pragma once

#include <array>
#include <cstdint>

#include "math/vectors.h"
#include "platform/buffer.h"

namespace rastr {

// Images of four floats a texel, one for each level of blur, in one array so that each lane can read its own
// level. A level's top row comes first.
struct Pyramid {
  static constexpr int max_levels = 20;

  int levels = 0;
  bool wraps = false;  // from its right edge to its left, as a sky does
  std::array<int32_t, max_levels> width{};
  std::array<int32_t, max_levels> height{};
  std::array<int32_t, max_levels> start{};
  Buffer<Vec4> texels;

  // Leaves the new level's texels unset.
  void add_level(int columns, int rows);
  // Adds levels of half the size before, down to one texel. A wrapping pyramid weighs its rows by solid
  // angle, and any other is filtered with a tent, which leaves no blocks when a level is enlarged.
  void add_reduced_levels();

  Vec4* row(int level, int y) { return &texels[start[level] + static_cast<size_t>(y) * width[level]]; }
  const Vec4* row(int level, int y) const {
    return &texels[start[level] + static_cast<size_t>(y) * width[level]];
  }
};

}  // namespace rastr
