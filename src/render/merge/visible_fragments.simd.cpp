#include "render/merge/visible_fragments.h"

#include <algorithm>
#include <bit>

#include "render/merge/stored_color.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

class FragmentWriter {
 public:
  FragmentWriter(const BandJob& job, const VisibleFragments& in, const Rgba& colors, ColorPlanes& planes)
      : job_(job),
        in_(in),
        colors_(colors),
        channels_{planes.channel(0), planes.channel(1), planes.channel(2), planes.channel(3)} {}

  // One for each ColorStore that holds floats.
  void write_pixels() const;
  void write_samples() const;
  void add_shares(const Vec4& background) const;

 private:
  HWY_INLINE int pixel_of(int i) const { return in_.places.values[i] >> place_tag_bits; }
  HWY_INLINE int sample_of(int i) const {
    return pixel_of(i) * job_.band.samples + (in_.places.values[i] & place_tag_mask);
  }
  HWY_INLINE void put(int i, int at) const {
#pragma GCC unroll 4
    for (int c = 0; c < 4; ++c) channels_[c][at] = colors_.channels[c].values[i];
  }
  HWY_INLINE void put_vector(int i, int at) const {
#pragma GCC unroll 4
    for (int c = 0; c < 4; ++c) store(colors_.channels[c].at(i), channels_[c] + at);
  }
  void put_covered_samples(int i) const;

  const BandJob& job_;
  const VisibleFragments& in_;
  const Rgba& colors_;
  float* channels_[4];
};

HWY_INLINE void FragmentWriter::write_pixels() const {
  const int count = in_.count;
  if (in_.contiguous) {
    for (int i = 0; i < count; i += lanes) put_vector(i, pixel_of(i));
  } else {
    for (int i = 0; i < count; ++i) put(i, pixel_of(i));
  }
}

// For a vector of neighbouring pixels.
HWY_INLINE void FragmentWriter::put_covered_samples(int i) const {
  const int samples = job_.band.samples;
  const int first = pixel_of(i) * samples;
  const Int ids = in_.ids.at(i) + static_cast<int32_t>(in_.draw.first_id);
  for (int k = 0; k < lanes * samples; k += lanes) {
    const Int pixels = load(job_.grid.pixel_of() + k);
    const Mask covered = equal(load(&job_.band.ids[first + k]), spread(ids, pixels));
#pragma GCC unroll 4
    for (int c = 0; c < 4; ++c) {
      float* to = channels_[c] + first + k;
      store(select(covered, spread(colors_.channels[c].at(i), pixels), load(to)), to);
    }
  }
}

HWY_INLINE void FragmentWriter::write_samples() const {
  const int count = in_.count;
  const bool per_sample = job_.grid.shades_samples();
  if (in_.contiguous) {
    for (int i = 0; i < count; i += lanes) per_sample ? put_vector(i, sample_of(i)) : put_covered_samples(i);
    return;
  }
  const int samples = job_.band.samples;
  const int32_t* ids = job_.band.ids.data();
  for (int i = 0; i < count; ++i) {
    if (per_sample) {
      put(i, sample_of(i));
      continue;
    }
    const auto id = static_cast<int32_t>(in_.ids.values[i] + in_.draw.first_id);
    for (int at = pixel_of(i) * samples, end = at + samples; at < end; ++at) {
      if (ids[at] == id) put(i, at);
    }
  }
}

// A pixel starts as its background's sum, so a fragment adds its difference from that.
HWY_INLINE void FragmentWriter::add_shares(const Vec4& background) const {
  Float cleared[4];
  for (int c = 0; c < 4; ++c)
    cleared[c] = summable(cleared_channel(background, c, job_.plan.image.color_space));
  const bool per_sample = job_.grid.shades_samples();
  const int samples = job_.band.samples;
  const int count = in_.count;
  const auto share_at = [&](int c, int i) RASTR_INLINE {
    const Float covered = per_sample ? splat(1) : to_float(in_.places.at(i) & place_tag_mask);
    return (summable(colors_.channels[c].at(i)) - cleared[c]) * covered;
  };
  if (in_.contiguous && !per_sample) {
    for (int i = 0; i < count; i += lanes) {
      const int at = pixel_of(i);
#pragma GCC unroll 4
      for (int c = 0; c < 4; ++c) store(share_at(c, i) + load(channels_[c] + at), channels_[c] + at);
    }
    return;
  }
  // The samples of a pixel that lie in one vector are added up there first.
  const bool is_aligned = in_.contiguous && std::has_single_bit(static_cast<unsigned>(samples));
  const int together = is_aligned ? std::min(samples, lanes) : 1;
  for (int c = 0; c < 4; ++c) {
    LaneArray shares;
    Mask changes = splat_mask(false);
    for (int i = 0; i < count; i += lanes) {
      Float share = share_at(c, i);
      for (int apart = 1; apart < together; apart *= 2)
        share = share + spread(share, lane_numbers() ^ splat_int(apart));
      shares.set(i, share);
      changes = changes | !equal(share, splat(0));
    }
    if (!any(changes)) continue;  // as alpha over an opaque background
    float* sums = channels_[c];
    const int32_t* places = in_.places.values;
#pragma GCC unroll 4
    for (int i = 0; i < count; i += together) sums[places[i] >> place_tag_bits] += shares.values[i];
  }
}

// Calls put(i, pixels) for each vector. A vector's square roots are started a turn ahead, so that the divider
// works on them while the polynomial of the vector before runs.
template <class Put>
HWY_INLINE void encode_opaque_srgb(const Rgba& colors, int count, const Put& put) {
  const auto roots_at = [&](int i) RASTR_INLINE {
    return each_of(saturate(colors.rgb(i)), [](Float value) RASTR_INLINE { return sqrt(sqrt(value)); });
  };
  const int last = (count - 1) & -lanes;
  Float3 next = roots_at(0);
  for (int i = 0; i < count; i += lanes) {
    const Float3 roots = next;
    next = roots_at(std::min(i + lanes, last));
    const Float3 rgb = saturate(colors.rgb(i));
    put(i, to_bytes({encode_srgb(rgb.x, roots.x), encode_srgb(rgb.y, roots.y), encode_srgb(rgb.z, roots.z)},
                    splat(1)));
  }
}

void write_encoded(const VisibleFragments& in, const Rgba& colors, ColorSpace space, int32_t* encoded) {
  const int32_t* places = in.places.values;
  const int count = in.count;
  const bool contiguous = in.contiguous;
  IntLaneArray scattered;
  const auto put = [&](int i, Int pixels) RASTR_INLINE {
    store(pixels, contiguous ? encoded + (places[i] >> place_tag_bits) : scattered.values + i);
  };
  Mask opaque = splat_mask(true);
  for (int i = 0; i < count; i += lanes) opaque = opaque & equal(colors.channels[3].at(i), splat(1));
  if (space == ColorSpace::srgb && all(opaque)) {
    encode_opaque_srgb(colors, count, put);
  } else {
    for (int i = 0; i < count; i += lanes)
      put(i, encode_pixels(colors.rgb(i), colors.channels[3].at(i), space));
  }
  for (int i = 0; !contiguous && i < count; ++i) encoded[places[i] >> place_tag_bits] = scattered.values[i];
}

}  // namespace

void write_visible_fragments(const BandJob& job, size_t buffer, bool to_layer,
                             const VisibleFragments& fragments) {
  const ColorSpace space = job.plan.image.color_space;
  const bool rounds = space == ColorSpace::raw && !to_layer;
  const bool discards = fragments.draw.discards;
  Rgba changed;
  for (int i = 0; (rounds || discards) && i < fragments.count; i += lanes) {
    for (int c = 0; c < 4; ++c) {
      const Float value = fragments.colors.channels[c].at(i);
      changed.channels[c].set(i, rounds ? as_stored(value, space) : value);
    }
    if (discards)
      changed.channels[3].set(
          i, select(is_positive(fragments.kept.at(i)), changed.channels[3].at(i), splat(-1)));
  }
  const Rgba& colors = rounds || discards ? changed : fragments.colors;

  Band& band = job.band;
  ColorBuffer& target = band.colors[buffer];
  if (band.store == ColorStore::encoded) {
    write_encoded(fragments, colors, space, target.encoded.data());
    return;
  }
  const FragmentWriter writer(job, fragments, colors, to_layer ? target.layer : band.sample_colors(buffer));
  if (band.store == ColorStore::pixels) writer.write_pixels();
  if (band.store == ColorStore::samples) writer.write_samples();
  if (band.store == ColorStore::sums) writer.add_shares(target.background);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
