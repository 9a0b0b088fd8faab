#include "render/shade/texels.h"

#include <algorithm>
#include <span>

#include "render/shade/residency.h"
#include "render/shade/texel_lanes.h"
#include "render/simd/functions.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// The low half of the result is the fraction in 15 bits: adding 1.5 * 2^23 leaves it in the mantissa.
HWY_INLINE Int to_share(Float fraction, Float one) {
  return as_int(fraction * one + 12582912.0F);
}

// From 0 to 1, except with a border, where the position is clamped to the apron later.
HWY_INLINE Float wrapped(Float at, Wrap wrap) {
  if (wrap == Wrap::repeat) return at - floor(at);
  if (wrap == Wrap::mirror) return abs(at - round(at * 0.5F) * 2);
  return wrap == Wrap::clamp ? saturate(at) : at;
}

// The lower of the two texels along an axis, counted from the apron, and the other's share.
struct Place {
  Int texel, share;
};

// A nearest filter is a linear one that starts half a texel on and gives the second texel no share.
class AxisFilter {
 public:
  explicit AxisFilter(Filter filter)
      : AxisFilter(filter != Filter::nearest && filter != Filter::nearest_mipmap) {}

  HWY_INLINE Place place_of(Float at, Float texels) const {
    const Float position = min(max(at * texels + offset_, splat(0)), texels + 1);
    return {truncate(position), to_share(position - floor(position), one_)};
  }

 private:
  explicit AxisFilter(bool linear) : offset_(splat(linear ? 0.5F : 1)), one_(splat(linear ? texel_one : 0)) {}

  Float offset_, one_;
};

// The size and place of each lane's level.
struct LevelLanes {
  Int number, stride, start;
  Float width, height;
};

HWY_INLINE Int size_at(int32_t first_size, Int level) {
  return max(splat_int(first_size) >> level, splat_int(1));
}

HWY_INLINE LevelLanes one_level(const Mipmaps& mipmaps, int level) {
  return {splat_int(level), splat_int(mipmaps.width[level] + 2), splat_int(mipmaps.start[level]),
          to_float(splat_int(mipmaps.width[level])), to_float(splat_int(mipmaps.height[level]))};
}

HWY_INLINE LevelLanes any_levels(const Mipmaps& mipmaps, Int level) {
  const Int width = size_at(mipmaps.width[0], level);
  const Int start = all(less(level, splat_int(lanes))) ? spread(load(mipmaps.start.data()), level)
                                                       : gather(mipmaps.start.data(), level);
  return {level, width + 2, start, to_float(width), to_float(size_at(mipmaps.height[0], level))};
}

// level_at(step, i) gives the LevelLanes of a vector's first or second level.
template <int Steps, bool InOneLevel, class LevelAt>
HWY_INLINE void place_taps(const Texture& texture, const Mipmaps& mipmaps, const LaneArray3& at,
                           const LevelAt& level_at, Probes& probes) {
  const AxisFilter filter(texture.filter);
  const Wrap wrap_u = texture.wrap_u;
  const Wrap wrap_v = texture.wrap_v;
  const int lazy_levels = mipmaps.lazy_levels;
  const bool is_paged = probes.finest_level < lazy_levels;
  for (int i = 0, count = probes.count; i < count; i += lanes) {
    const Float u = wrapped(at.x.at(i), wrap_u);
    const Float v = wrapped(at.y.at(i), wrap_v);
#pragma GCC unroll 2
    for (int step = 0; step < Steps; ++step) {
      const LevelLanes level = level_at(step, i);
      const Place x = filter.place_of(u, level.width);
      const Place y = filter.place_of(v, level.height);
      Int low_row = level.start + y.texel * level.stride + x.texel;
      Int stride = level.stride;
      Probes::Taps& taps = probes.taps[step];
      if (is_paged) {
        const Mask is_lazy = less(level.number, splat_int(lazy_levels));
        taps.tile.set(i, where(is_lazy, tile_of(mipmaps, where(is_lazy, level.number), x.texel, y.texel)));
        taps.tile_start.set(i, where(!is_lazy, splat_int(-1)));
        low_row = select(is_lazy, place_in_tile(x.texel, y.texel), low_row);
        stride = select(is_lazy, splat_int(Mipmaps::tile_stride), stride);
      }
      taps.low_row.set(i, low_row);
      if (!InOneLevel) taps.high_row.set(i, low_row + stride);
      taps.share_x.set(i, x.share);
      taps.share_y.set(i, y.share);
    }
  }
}

template <int Steps>
void place_taps(const Texture& texture, const Mipmaps& mipmaps, const LaneArray3& at, Probes& probes) {
  const int last = mipmaps.levels - 1;
  if (!probes.in_one_level) {
    const auto level_at = [&](int step, int i) RASTR_INLINE {
      return any_levels(mipmaps,
                        step == 0 ? probes.levels.at(i) : min(probes.levels.at(i) + 1, splat_int(last)));
    };
    place_taps<Steps, false>(texture, mipmaps, at, level_at, probes);
    return;
  }
  LevelLanes levels[Steps];
  for (int step = 0; step < Steps; ++step) {
    const int level = std::min(probes.finest_level + step, last);
    levels[step] = one_level(mipmaps, level);
    probes.taps[step].stride = level < mipmaps.lazy_levels ? Mipmaps::tile_stride : mipmaps.width[level] + 2;
  }
  place_taps<Steps, true>(
      texture, mipmaps, at, [&](int step, int /*i*/) RASTR_INLINE { return levels[step]; }, probes);
}

HWY_INLINE TexelLanes filter_rows(const TexelPairs& low, const TexelPairs& high, const Probes::Taps& taps,
                                  int i) {
  const TexelLanes share_x = in_every_channel(taps.share_x.at(i));
  return mix(mix(low.left, low.right, share_x), mix(high.left, high.right, share_x),
             in_every_channel(taps.share_y.at(i)));
}

HWY_INLINE void write_texels(const TexelWords& words, const TexelScale& scale, int i, Rgba& out) {
  const auto value = [](Int channel) RASTR_INLINE { return to_float(channel) * (1.0F / texel_one); };
  scale.write({value(words.red_green & 0xffff), value(shift_right<16>(words.red_green)),
               value(words.blue_alpha & 0xffff)},
              value(shift_right<16>(words.blue_alpha)), i, out);
}

template <int Steps, bool InOneLevel>
void fetch_levels(const Texel* texels, const Probes& probes, const TexelScale scale, Rgba& out) {
  const Texel* high_texels[Steps];
  for (int step = 0; step < Steps; ++step)
    high_texels[step] = texels + (InOneLevel ? probes.taps[step].stride : 0);
  const auto fetch = [&](int step, int i) RASTR_INLINE {
    const Probes::Taps& taps = probes.taps[step];
    return filter_rows(
        load_texel_pairs(texels, taps.low_row.values + i),
        load_texel_pairs(high_texels[step], (InOneLevel ? taps.low_row : taps.high_row).values + i), taps, i);
  };
  // A prefetch does not wait for its cache line, so far more can be under way than loads. Four fragments in a
  // row mostly share theirs.
  for (int step = 0; step < Steps; ++step) {
    const Probes::Taps& taps = probes.taps[step];
    const IntLaneArray& high_row = InOneLevel ? taps.low_row : taps.high_row;
    for (int i = 0, count = probes.count; i < count; i += 4) {
      __builtin_prefetch(texels + static_cast<uint32_t>(taps.low_row.values[i]));
      __builtin_prefetch(high_texels[step] + static_cast<uint32_t>(high_row.values[i]));
    }
  }
  for (int i = 0, count = probes.count; i < count; i += lanes) {
    TexelLanes texel = fetch(0, i);
    if constexpr (Steps == 2)
      texel = mix(texel, fetch(1, i), in_every_channel(probes.next_level_shares.at(i)));
    write_texels(words_of(texel), scale, i, out);
  }
}

HWY_INLINE TexelWords mix_words(const TexelWords& a, const TexelWords& b, Int share) {
  const Int in_both_halves = (share & 0xffff) | shift_left<16>(share & 0xffff);
  return {mix_halves(a.red_green, b.red_green, in_both_halves),
          mix_halves(a.blue_alpha, b.blue_alpha, in_both_halves)};
}

// Slices have no apron, so their wrap mode is worked out here.
TexelWords fetch_between_slices(const Sampler& sampler, const Mipmaps& mipmaps, const Probes& probes,
                                const LaneArray& w, int step, int i) {
  const Texture& texture = *sampler.texture;
  const Probes::Taps& taps = probes.taps[step];
  const Int level = min(probes.levels.at(probes.in_one_level ? 0 : i) + step, splat_int(mipmaps.levels - 1));
  const Int depth = size_at(mipmaps.depth[0], level);
  const Int stride = size_at(mipmaps.width[0], level) + 2;
  const Int slice_size = stride * (size_at(mipmaps.height[0], level) + 2);
  const Place z = AxisFilter(texture.filter).place_of(wrapped(w.at(i), texture.wrap_w), to_float(depth));
  const glm::ivec4 border(sampler.border_color * float{texel_one} + 0.5F);

  const auto slice = [&](Int index) RASTR_INLINE {
    const Int inside = min(max(index, splat_int(0)), depth - 1);
    const Mask beyond = !equal(index, inside);
    const Int offset =
        (texture.wrap_w == Wrap::repeat ? select(beyond, depth - 1 - inside, inside) : inside) * slice_size;
    const auto row = [&](Int starts) RASTR_INLINE {
      alignas(64) int32_t indices[lanes];
      store(starts + offset, indices);
      return load_texel_pairs(mipmaps.texels.data(), indices);
    };
    const TexelWords texel =
        words_of(filter_rows(row(taps.low_row.at(i)), row(taps.low_row.at(i) + stride), taps, i));
    const Mask bordered = beyond & splat_mask(texture.wrap_w == Wrap::border);
    return TexelWords{select(bordered, splat_int(border.r | border.g << 16), texel.red_green),
                      select(bordered, splat_int(border.b | border.a << 16), texel.blue_alpha)};
  };
  return mix_words(slice(z.texel - 1), slice(z.texel), z.share);
}

}  // namespace

void choose_first_level(int count, Probes& out) {
  out.count = count;
  out.finest_level = 0;
  out.in_one_level = true;
  out.blends_levels = false;
  out.levels.set(0, splat_int(0));
}

void choose_levels(const Texture& texture, const Mipmaps& mipmaps, const LaneArray& squared_widths, int count,
                   Probes& out) {
  const bool blends = texture.filter == Filter::trilinear || texture.filter == Filter::anisotropic;
  const auto last = static_cast<float>(mipmaps.levels - 1);
  const float bias = texture.lod_bias;
  Int shares = splat_int(0);
  Int finest = splat_int(Mipmaps::max_levels);
  Int coarsest = splat_int(0);
  for (int i = 0; i < count; i += lanes) {
    const Float detail = clamp(rough_log2(clamp(squared_widths.at(i), 1e-30F, 1e30F)) * 0.5F + bias, 0, last);
    const Float whole = blends ? floor(detail) : -floor(0.5F - detail);
    const Int level = truncate(whole);
    const Int share = to_share(detail - whole, splat(texel_one));
    out.levels.set(i, level);
    out.next_level_shares.set(i, share);
    shares = shares | share;
    finest = min(finest, level);
    coarsest = max(coarsest, level);
  }
  out.count = count;
  out.finest_level = smallest_of(finest);
  out.in_one_level = out.finest_level == largest_of(coarsest);
  out.blends_levels = blends && !all(is_zero(shares & 0xffff));
}

void place_probes(const Texture& texture, const Mipmaps& mipmaps, const LaneArray3& at, Probes& probes) {
  if (probes.blends_levels) {
    place_taps<2>(texture, mipmaps, at, probes);
  } else {
    place_taps<1>(texture, mipmaps, at, probes);
  }
  page_probes(mipmaps, probes);
}

void page_probes(const Mipmaps& mipmaps, Probes& probes) {
  if (probes.finest_level >= mipmaps.lazy_levels) return;
  for (Probes::Taps& taps : std::span(probes.taps, probes.blends_levels ? 2 : 1)) {
    for (int i = 0, count = probes.count; i < count; i += lanes) {
      const Int old_start = taps.tile_start.at(i);
      const Mask is_lazy = !less(old_start, splat_int(0));
      const Int shift = where(is_lazy, find_tile_starts(mipmaps, taps.tile.values + i, is_lazy) - old_start);
      taps.tile_start.set(i, old_start + shift);
      taps.low_row.set(i, taps.low_row.at(i) + shift);
      if (!probes.in_one_level) taps.high_row.set(i, taps.high_row.at(i) + shift);
    }
  }
}

void fetch_probes(const Mipmaps& mipmaps, const Probes& probes, const TexelScale& scale, Rgba& out) {
  const auto fetch = probes.blends_levels
                         ? (probes.in_one_level ? fetch_levels<2, true> : fetch_levels<2, false>)
                         : (probes.in_one_level ? fetch_levels<1, true> : fetch_levels<1, false>);
  fetch(mipmaps.texels.data(), probes, scale, out);
}

void fetch_volume_probes(const Sampler& sampler, const Mipmaps& mipmaps, const Probes& probes,
                         const LaneArray& w, Rgba& out) {
  for (int i = 0; i < probes.count; i += lanes) {
    TexelWords texel = fetch_between_slices(sampler, mipmaps, probes, w, 0, i);
    if (probes.blends_levels)
      texel = mix_words(texel, fetch_between_slices(sampler, mipmaps, probes, w, 1, i),
                        probes.next_level_shares.at(i));
    write_texels(texel, {}, i, out);
  }
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
