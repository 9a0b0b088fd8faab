#include "render/shade/sampling.h"
#include "render/simd/quads.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// A texel in each lane, two 15-bit channels to a word, so that one operation filters both.
struct Packed {
  Int red_green, blue_alpha;
};

// a + (b - a) * share on both halves of each word. `share` is a 15-bit fraction, in both halves too.
HWY_INLINE Int mix_halves(Int a, Int b, Int share) {
#if HWY_TARGET == HWY_SCALAR
  const Int low = (a & 0xffff) + shift_right<15>(((b & 0xffff) - (a & 0xffff)) * (share & 0xffff) + 0x4000);
  const Int high = shift_right<16>(a) +
                   shift_right<15>((shift_right<16>(b) - shift_right<16>(a)) * (share & 0xffff) + 0x4000);
  return low | shift_left<16>(high);
#else
  const hn::Repartition<int16_t, decltype(int_tag)> halves;
  const auto from = hn::BitCast(halves, a);
  return hn::BitCast(int_tag,
                     from + hn::MulFixedPoint15(hn::BitCast(halves, b) - from, hn::BitCast(halves, share)));
#endif
}

HWY_INLINE Packed mix(const Packed& a, const Packed& b, Int share) {
  return {mix_halves(a.red_green, b.red_green, share), mix_halves(a.blue_alpha, b.blue_alpha, share)};
}

HWY_INLINE Int doubled(Int share) {
  return share | shift_left<16>(share);
}
HWY_INLINE Int to_share(Float fraction) {
  return doubled(nearest_int(fraction * texel_one));
}

using LevelTable = std::array<int32_t, Mipmaps::most_levels>;

HWY_INLINE Int look_up(const LevelTable& table, Int level, int levels) {
  if (levels <= lanes) return as_int(spread(as_float(load(table.data())), level));
  if (levels > 2 * lanes) return hn::GatherIndex(int_tag, table.data(), level);
  const auto half = [&](int first) RASTR_INLINE {
    return as_int(spread(as_float(load(table.data() + first)), level & (lanes - 1)));
  };
  return select(less(level, splat_int(lanes)), half(0), half(lanes));
}

// From 0 to 1, except with a border, where the position is clamped to the frame later.
HWY_INLINE Float wrapped(Float at, Wrap wrap) {
  if (wrap == Wrap::repeat) return at - floor(at);
  if (wrap == Wrap::mirror) return abs(at - round(at * 0.5F) * 2);
  return wrap == Wrap::clamp ? saturate(at) : at;
}

// The lower of the two texels along an axis, counted from the frame, and the other's share.
struct Place {
  Int texel, share;
};

HWY_INLINE Place place_of(Float at, Int size, bool linear) {
  const Float texels = to_float(size);
  const Float position = min(max(at * texels + (linear ? 0.5F : 1.0F), splat(0)), texels + 1);
  const Float whole = floor(position);
  return {truncate(whole), linear ? to_share(position - whole) : splat_int(0)};
}

// Where a bilinear fetch reads, in one level and slice.
struct Taps {
  IntLaneArray low_row, high_row, share_x, share_y;
};

HWY_INLINE Packed fetch(const Texel* texels, const Taps& taps, int i) {
  const auto row = [&](const IntLaneArray& starts) RASTR_INLINE {
    const Quads pair = load_quads(texels, starts.values + i);
    return mix({pair.a, pair.b}, {pair.c, pair.d}, taps.share_x.at(i));
  };
  return mix(row(taps.low_row), row(taps.high_row), taps.share_y.at(i));
}

// Has the two rows that each lane reads filled, where its level is a lazy one.
HWY_INLINE void need_rows(const Mipmaps& mipmaps, Int level, Int low_row) {
  for (const Int& row : {low_row, low_row + 1}) {
    const Int block = shift_left<5>(shift_right<Mipmaps::lazy_row_bits>(row)) + level;
    for (Mask left = less(level, splat_int(mipmaps.lazy_levels)); any(left);) {
      const int32_t next = largest_of(where(left, block));
      mipmaps.need_rows(next & 31, next >> 5);
      left = but_not(left, equal(block, splat_int(next)));
    }
  }
}

class Prober {
 public:
  Prober(const Sampler& sampler, const Mipmaps& mipmaps, int count)
      : sampler_(sampler),
        texture_(*sampler.texture),
        mipmaps_(mipmaps),
        count_(count),
        linear_(texture_.filter != Filter::nearest && texture_.filter != Filter::nearest_mipmap) {}

  void probe(const LaneArray3& at, const LaneArray& lod, Rgba& out);

 private:
  bool choose_levels(const LaneArray3& at, const LaneArray& lod);
  void find_taps(int level_step, Taps& taps) const;
  Packed fetch_between_slices(const LaneArray& w, int level_step, Taps& taps, int i) const;

  const Sampler& sampler_;
  const Texture& texture_;
  const Mipmaps& mipmaps_;
  int count_;
  bool linear_;
  LaneArray u_, v_;
  IntLaneArray level_, next_level_share_;
};

// Returns whether any fragment needs a second level.
bool Prober::choose_levels(const LaneArray3& at, const LaneArray& lod) {
  const bool blends = texture_.filter == Filter::trilinear || texture_.filter == Filter::anisotropic;
  const auto last = static_cast<float>(mipmaps_.levels - 1);
  const Wrap wrap_u = texture_.wrap_u;
  const Wrap wrap_v = texture_.wrap_v;
  Int shares = splat_int(0);
  for (int i = 0; i < count_; i += lanes) {
    u_.set(i, wrapped(at.x.at(i), wrap_u));
    v_.set(i, wrapped(at.y.at(i), wrap_v));
    const Float detail = clamp(lod.at(i), 0, last);
    const Float level = blends ? floor(detail) : -floor(0.5F - detail);
    const Int share = blends ? to_share(detail - level) : splat_int(0);
    level_.set(i, nearest_int(level));
    next_level_share_.set(i, share);
    shares = shares | share;
  }
  return !all(is_zero(shares));
}

void Prober::find_taps(int level_step, Taps& taps) const {
  const int levels = mipmaps_.levels;
  const bool linear = linear_;
  for (int i = 0; i < count_; i += lanes) {
    const Int level = min(level_.at(i) + level_step, splat_int(levels - 1));
    const Int width = look_up(mipmaps_.width, level, levels);
    const Place x = place_of(u_.at(i), width, linear);
    const Place y = place_of(v_.at(i), look_up(mipmaps_.height, level, levels), linear);
    const Int low_row = look_up(mipmaps_.start, level, levels) + y.texel * (width + 2) + x.texel;
    if (mipmaps_.lazy_levels > 0) need_rows(mipmaps_, level, y.texel);
    taps.low_row.set(i, low_row);
    taps.high_row.set(i, low_row + width + 2);
    taps.share_x.set(i, x.share);
    taps.share_y.set(i, y.share);
  }
}

// Slices have no frame, so their wrap mode is worked out here.
Packed Prober::fetch_between_slices(const LaneArray& w, int level_step, Taps& taps, int i) const {
  const int levels = mipmaps_.levels;
  const Int level = min(level_.at(i) + level_step, splat_int(levels - 1));
  const Int depth = look_up(mipmaps_.depth, level, levels);
  const Int slice_size =
      (look_up(mipmaps_.width, level, levels) + 2) * (look_up(mipmaps_.height, level, levels) + 2);
  const Place z = place_of(wrapped(w.at(i), texture_.wrap_w), depth, linear_);
  const Int low_row = taps.low_row.at(i);
  const Int high_row = taps.high_row.at(i);
  const glm::ivec4 border(sampler_.border_color * float{texel_one} + 0.5F);

  const auto slice = [&](Int index) RASTR_INLINE {
    const Int inside = min(max(index, splat_int(0)), depth - 1);
    const Mask beyond = !equal(index, inside);
    const Int offset =
        (texture_.wrap_w == Wrap::repeat ? select(beyond, depth - 1 - inside, inside) : inside) * slice_size;
    taps.low_row.set(i, low_row + offset);
    taps.high_row.set(i, high_row + offset);
    const Packed texel = fetch(mipmaps_.texels.data(), taps, i);
    const Mask bordered = beyond & splat_mask(texture_.wrap_w == Wrap::border);
    return Packed{select(bordered, splat_int(border.r | border.g << 16), texel.red_green),
                  select(bordered, splat_int(border.b | border.a << 16), texel.blue_alpha)};
  };
  const Packed lower = slice(z.texel - 1);
  return mix(lower, slice(z.texel), z.share);
}

void Prober::probe(const LaneArray3& at, const LaneArray& lod, Rgba& out) {
  const bool two_levels = choose_levels(at, lod);
  Taps taps[2];
  find_taps(0, taps[0]);
  if (two_levels) find_taps(1, taps[1]);

  const auto fetch_all = [&](const auto& fetch_level) RASTR_INLINE {
    for (int i = 0; i < count_; i += lanes) {
      Packed texel = fetch_level(0, i);
      if (two_levels) texel = mix(texel, fetch_level(1, i), next_level_share_.at(i));
      constexpr float scale = 1.0F / texel_one;
      out.channels[0].set(i, to_float(texel.red_green & 0xffff) * scale);
      out.channels[1].set(i, to_float(shift_right<16>(texel.red_green)) * scale);
      out.channels[2].set(i, to_float(texel.blue_alpha & 0xffff) * scale);
      out.channels[3].set(i, to_float(shift_right<16>(texel.blue_alpha)) * scale);
    }
  };
  const Texel* texels = mipmaps_.texels.data();
  if (mipmaps_.depth[0] == 1) {
    fetch_all([&](int step, int i) RASTR_INLINE { return fetch(texels, taps[step], i); });
  } else {
    fetch_all([&](int step, int i) RASTR_INLINE { return fetch_between_slices(at.z, step, taps[step], i); });
  }
}

}  // namespace

void probe_texture(const Sampler& sampler, const Mipmaps& mipmaps, const LaneArray3& at, const LaneArray& lod,
                   int count, Rgba& out) {
  Prober(sampler, mipmaps, count).probe(at, lod, out);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
