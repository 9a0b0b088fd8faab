#pragma once

#include <atomic>
#include <utility>

#include "render/simd/lanes.h"
#include "texture/mipmaps.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

HWY_NOINLINE inline void need_tiles(const Mipmaps& mipmaps, const int32_t* tiles, int32_t* starts) {
  for (int lane = 0; lane < lanes; ++lane) {
    if (starts[lane] == 0) starts[lane] = mipmaps.need_tile(tiles[lane]);
  }
}

// Another thread may be filling a tile, and no gather instruction is atomic. The entries are joined in
// registers, since a wide load would wait for the narrow stores.
template <int... Lane>
HWY_INLINE Int read_page_table(const Mipmaps& mipmaps, Int tile,
                               std::integer_sequence<int, Lane...> /*all*/) {
  const std::atomic<int32_t>* const table = mipmaps.page_table;
  // Neighbouring fragments mostly share a tile.
  const int32_t first = hn::GetLane(tile);
  if (all(equal(tile, splat_int(first)))) return splat_int(table[first].load(std::memory_order_acquire));
  int32_t tiles[lanes];
  store(tile, tiles);
  using Entries [[gnu::vector_size(sizeof tiles)]] = int32_t;
  const Entries starts{table[tiles[Lane]].load(std::memory_order_acquire)...};
  return load(reinterpret_cast<const int32_t*>(&starts));
}

HWY_INLINE Int of_lazy_level(const Mipmaps& mipmaps, const int32_t* values, Int level) {
  return mipmaps.lazy_levels <= lanes ? spread(load(values), level) : gather(values, level);
}

// Sends the lanes whose level is lazy through the page table, and brings in the tiles that are missing.
// `column` and `row` count from the apron. `low_row` and `high_row` are where a bilinear fetch reads its two
// pairs of texels.
HWY_INLINE void page_taps(const Mipmaps& mipmaps, Int level, Int column, Int row, Int& low_row,
                          Int& high_row) {
  constexpr int width_bits = Mipmaps::tile_width_bits;
  constexpr int height_bits = Mipmaps::tile_height_bits;
  const Mask is_lazy = less(level, splat_int(mipmaps.lazy_levels));
  if (!any(is_lazy)) return;
  const Int first_tile = of_lazy_level(mipmaps, mipmaps.first_tile.data(), where(is_lazy, level));
  const Int tile_columns = of_lazy_level(mipmaps, mipmaps.tile_columns.data(), where(is_lazy, level));
  const Int tile = where(
      is_lazy, first_tile + shift_right<height_bits>(row) * tile_columns + shift_right<width_bits>(column));

  Int start = read_page_table(mipmaps, tile, std::make_integer_sequence<int, lanes>());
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
