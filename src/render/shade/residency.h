#pragma once

#include <atomic>

#include "render/simd/lanes.h"
#include "texture/mipmaps.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

HWY_INLINE Int of_lazy_level(const Mipmaps& mipmaps, const int32_t* values, Int level) {
  return mipmaps.lazy_levels <= lanes ? spread(load(values), level) : gather(values, level);
}

// The tile that holds a texel of a lazy level, and the texel's place in that tile. `column` and `row` count
// from the apron.
HWY_INLINE Int tile_of(const Mipmaps& mipmaps, Int level, Int column, Int row) {
  return of_lazy_level(mipmaps, mipmaps.first_tile.data(), level) +
         shift_right<Mipmaps::tile_height_bits>(row) *
             of_lazy_level(mipmaps, mipmaps.tile_columns.data(), level) +
         shift_right<Mipmaps::tile_width_bits>(column);
}
HWY_INLINE Int place_in_tile(Int column, Int row) {
  return (row & ((1 << Mipmaps::tile_height_bits) - 1)) * Mipmaps::tile_stride +
         (column & ((1 << Mipmaps::tile_width_bits) - 1));
}

// Reads each lane's entry into `starts`. A missing tile is brought in if `starts` was 0 there.
HWY_NOINLINE inline void need_tiles(const Mipmaps& mipmaps, const int32_t* tiles, int32_t* starts) {
  for (int lane = 0; lane < lanes; ++lane) {
    const int32_t start = mipmaps.page_table[tiles[lane]].load(std::memory_order_acquire);
    starts[lane] = start != 0 || starts[lane] != 0 ? start : mipmaps.need_tile(tiles[lane]);
  }
}

// Where a vector's tiles start, in the lanes that are lazy. Those that are missing are brought in.
HWY_INLINE Int find_tile_starts(const Mipmaps& mipmaps, const int32_t* tiles, Mask is_lazy) {
  // Another thread may be filling a tile, and no gather instruction is atomic. But neighbouring fragments
  // share their tiles, so the entries of a few lanes nearly always serve all.
  Int start = splat_int(0);
#pragma GCC unroll 4
  for (const int lane : {0, lanes / 3, 2 * lanes / 3, lanes - 1}) {
    const int32_t entry = mipmaps.page_table[tiles[lane]].load(std::memory_order_acquire);
    start = select(equal(load(tiles), splat_int(tiles[lane])), splat_int(entry), start);
  }
  if (HWY_LIKELY(!any(is_lazy & is_zero(start)))) return start;
  int32_t starts[lanes];
  store(select(is_lazy, start, splat_int(1)), starts);
  need_tiles(mipmaps, tiles, starts);
  return load(starts);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
