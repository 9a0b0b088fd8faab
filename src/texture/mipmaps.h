#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "image/image.h"
#include "math/color.h"

namespace rastr {

enum class Wrap { repeat, mirror, clamp, border };

struct MipmapOptions {
  ColorSpace space = ColorSpace::srgb;  // raw for data such as normals
  bool premultiply = false;             // so that the colour of transparent texels does not bleed
  bool all_levels = true;
  Wrap wrap_u = Wrap::repeat;
  Wrap wrap_v = Wrap::repeat;
  Color border_color{0};

  bool operator==(const MipmapOptions&) const = default;
};

// Linear light in 15 bits, so that the difference of two fits a signed 16-bit lane.
using Texel = std::array<int16_t, 4>;
inline constexpr int texel_one = 32767;

class Pager;

// A texture's mipmap pyramid (Williams, 1983), laid out for the sampler. A slice runs from its bottom row up.
// Around it is an apron, one texel wide, of the texels that the wrap mode gives there. So the four texels of
// a bilinear fetch are always two adjacent pairs, and each pair is one 16-byte load.
struct Mipmaps {
  static constexpr int max_levels = 32;

  int levels = 0;
  // One array for each field, so that each SIMD lane can gather from a different level.
  std::array<int32_t, max_levels> width{};
  std::array<int32_t, max_levels> height{};
  std::array<int32_t, max_levels> depth{};
  std::array<int32_t, max_levels> start{};  // the apron's first texel
  Buffer<Texel> texels;

  // A picture reads few of a large texture's texels. So the first `lazy_levels` have no `start`, but are cut
  // into tiles, of which only some are in `texels` (virtual texturing; Barrett, 2008).
  int lazy_levels = 0;
  std::array<int32_t, max_levels> first_tile{};  // in the page table; a level's tiles go row by row
  std::array<int32_t, max_levels> tile_columns{};
  const std::atomic<int32_t>* page_table = nullptr;  // where each tile starts in `texels`, or 0 if missing
  std::shared_ptr<Pager> pager;

  // Tiles are counted from the apron. Each also holds the first column and row of its neighbours, so a
  // bilinear fetch stays in one tile.
  static constexpr int tile_width_bits = 5;
  static constexpr int tile_height_bits = 4;
  static constexpr int tile_stride = (1 << tile_width_bits) + 1;

  // Brings in a tile, unless that is done, and returns where it starts. Threads may share it.
  int32_t need_tile(int32_t tile) const;
  // Whether every texel that has been found in `other` lies at the same place here. Both have one size and
  // the same lazy levels.
  bool has_addresses_of(const Mipmaps& other) const;
};

// Each level is the box filter of the one before, at half its size rounded down. Levels of over
// `max_eager_texels` are lazy, and `slices` must then outlive the result.
Mipmaps build_mipmaps(const std::vector<Image>& slices, const MipmapOptions& options,
                      int64_t max_eager_texels = INT64_MAX);

}  // namespace rastr
