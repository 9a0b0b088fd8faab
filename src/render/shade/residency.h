#pragma once

#include <atomic>

#include "render/simd/lanes.h"
#include "texture/mipmaps.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

HWY_NOINLINE inline void need_tiles(const Mipmaps& mipmaps, const int32_t* tiles, int32_t* starts) {
  for (int lane = 0; lane < lanes; ++lane) {
    if (starts[lane] == 0) starts[lane] = mipmaps.need_tile(tiles[lane]);
  }
}

// Sends the lanes whose level is lazy through the page table, and brings in the tiles that are missing.
// `column` and `row` count from the apron of a level that is `width` texels wide. `low_row` and `high_row`
// are where a bilinear fetch reads its two pairs of texels.
HWY_INLINE void page_taps(const Mipmaps& mipmaps, Int level, Int width, Int column, Int row, Int& low_row,
                          Int& high_row) {
  constexpr int width_bits = Mipmaps::tile_width_bits;
  constexpr int height_bits = Mipmaps::tile_height_bits;
  const Mask is_lazy = less(level, splat_int(mipmaps.lazy_levels));
  if (!any(is_lazy)) return;
  const Int first_tile = mipmaps.lazy_levels <= lanes
                             ? spread(load(mipmaps.first_tile.data()), where(is_lazy, level))
                             : gather(mipmaps.first_tile.data(), level);
  const Int tile_columns = shift_right<width_bits>(width + 1) + 1;
  const Int tile = where(
      is_lazy, first_tile + shift_right<height_bits>(row) * tile_columns + shift_right<width_bits>(column));

  // Neighbouring fragments mostly share a tile.
  const int32_t first = hn::GetLane(tile);
  Int start = all(equal(tile, splat_int(first))) ? splat_int(mipmaps.page_table[first])
                                                 : gather(mipmaps.page_table, tile);
  std::atomic_thread_fence(std::memory_order_acquire);  // another thread may just have filled the tile
  if (any(is_lazy & is_zero(start))) {
    int32_t tiles[lanes];
    int32_t starts[lanes];
    store(tile, tiles);
    store(select(is_lazy, start, splat_int(1)), starts);
    need_tiles(mipmaps, tiles, starts);
    start = load(starts);
  }
  const Int low =
      start + (row & ((1 << height_bits) - 1)) * Mipmaps::tile_stride + (column & ((1 << width_bits) - 1));
  low_row = select(is_lazy, low, low_row);
  high_row = select(is_lazy, low + Mipmaps::tile_stride, high_row);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
