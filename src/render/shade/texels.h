#pragma once

#include "render/data/fragments.h"
#include "render/data/surface.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// Where a batch's fetches read in a texture's mipmaps. Textures of one size, filter and wrap mode can share
// this.
struct Probes {
  // A bilinear fetch in one level. A share is a 15-bit fraction in the low half of its word.
  struct Taps {
    IntLaneArray low_row, share_x, share_y;
    IntLaneArray high_row;  // unless the whole batch is in one level; then it is `stride` further on
    int stride;
    // If a level of the batch is lazy. The rows include `tile_start`, which is -1 in a level that is not.
    IntLaneArray tile, tile_start;
  };

  int count;
  int finest_level;
  bool in_one_level;  // then only the first vector of `levels` need be set
  bool blends_levels;
  IntLaneArray levels, next_level_shares;
  Taps taps[2];
};

// What becomes of a filtered texel.
struct TexelScale {
  bool straightens = false;  // premultiplied colours are divided by alpha
  Vec4 factor{1};

  HWY_INLINE void write(Float3 rgb, Float alpha, int i, Rgba& out) const {
    if (straightens) rgb = rgb * (1.0F / max(alpha, splat(1e-9F)));
    out.set_rgb(i, rgb * splat(Vec3(factor)));
    out.channels[3].set(i, alpha * factor.a);
  }
};

// From the squared width of each probe, in texels of the first level.
void choose_levels(const Texture& texture, const Mipmaps& mipmaps, const LaneArray& squared_widths, int count,
                   Probes& out);
// The shortcut for when every probe is narrower than a texel, or the texture has only one level.
void choose_first_level(int count, Probes& out);

// In the levels that were chosen.
void place_probes(const Texture& texture, const Mipmaps& mipmaps, const LaneArray3& at, Probes& probes);
// Moves probes that are placed to the same texels of other mipmaps, which have the same size and lazy levels.
void page_probes(const Mipmaps& mipmaps, Probes& probes);

void fetch_probes(const Mipmaps& mipmaps, const Probes& probes, const TexelScale& scale, Rgba& out);
// The same in a volume, at the third coordinates `w`.
void fetch_volume_probes(const Sampler& sampler, const Mipmaps& mipmaps, const Probes& probes,
                         const LaneArray& w, Rgba& out);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
