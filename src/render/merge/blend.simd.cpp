#include "render/merge/blend.h"

#include "render/merge/stored_color.h"
#include "render/simd/functions.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

struct Operands {
  Float source[4], destination[4];
};

class GeneralMerge {
 public:
  GeneralMerge(const BandJob& job, const Draw& draw, const TargetState& target)
      : grid_(job.grid), draw_(draw), target_(target), space_(job.plan.image.color_space) {}

  Float operator()(const Operands& in, int channel, const Span& span, int i) const {
    if (!draw_.state->logic_op || space_ == ColorSpace::raw || channel == 3)
      return merged(in, channel, span, i);
    // The bits are those of the file, whose alpha is straight. A pixel that loses all its alpha keeps its
    // colour, so that a second xor brings it back.
    const auto weight = [](Float alpha) RASTR_INLINE { return select(is_positive(alpha), alpha, splat(1)); };
    Operands straight = in;
    straight.destination[channel] = saturate(in.destination[channel] / weight(in.destination[3]));
    return merged(straight, channel, span, i) * weight(merged(in, 3, span, i));
  }

 private:
  Float merged(const Operands& in, int channel, const Span& span, int i) const {
    if (!target_.color_mask[channel]) return in.destination[channel];
    const State& state = *draw_.state;
    Float value =
        target_.blend && !state.logic_op ? blended(*target_.blend, in, channel) : in.source[channel];
    if (state.dither_bits != 0) value = dithered(value, channel, load(grid_.pixel_of() + i) + span.x, span.y);
    return state.logic_op ? combined_bits(*state.logic_op, value, in.destination[channel], channel) : value;
  }

  // After zero and one the factors come in pairs: a value, then one minus it.
  Float factor(BlendFactor which, const Operands& in, const Vec4& constant, int channel) const {
    if (which == BlendFactor::src_alpha_saturate)
      return channel == 3 ? splat(1) : min(in.source[3], 1.0F - in.destination[3]);
    const Vec4& second = draw_.surface->second_color;
    const Float values[] = {splat(0),          in.source[channel],     in.destination[channel],
                            in.source[3],      in.destination[3],      splat(constant[channel]),
                            splat(constant.a), splat(second[channel]), splat(second.a)};
    const Float value = values[static_cast<int>(which) / 2];
    return static_cast<int>(which) % 2 == 0 ? value : 1.0F - value;
  }

  Float blended(const BlendState& blend, const Operands& in, int channel) const {
    const BlendFunction& function = channel < 3 ? blend.rgb : blend.alpha;
    if (function.equation == BlendEquation::min) return min(in.source[channel], in.destination[channel]);
    if (function.equation == BlendEquation::max) return max(in.source[channel], in.destination[channel]);
    const Float source = in.source[channel] * factor(function.src, in, blend.color, channel);
    const Float destination = in.destination[channel] * factor(function.dst, in, blend.color, channel);
    if (function.equation == BlendEquation::add) return saturate(source + destination);
    return saturate(function.equation == BlendEquation::subtract ? source - destination
                                                                 : destination - source);
  }

  Float encoded(Float value, int channel) const {
    return space_ == ColorSpace::srgb && channel < 3 ? encode_srgb(value) : value;
  }
  Float decoded(Float value, int channel) const {
    return space_ == ColorSpace::srgb && channel < 3 ? saturate(decode_srgb(value)) : value;
  }

  // Bayer's 8 x 8 matrix is the bits of x ^ y and y, interleaved and reversed.
  Float dithered(Float value, int channel, Int x, int y) const {
    Int rank = splat_int(0);
    for (int bit = 1; bit < 8; bit *= 2) {
      rank = shift_left<2>(rank) + where(!is_zero((x ^ splat_int(y)) & bit), splat_int(2)) +
             ((y & bit) != 0 ? 1 : 0);
    }
    const auto steps = static_cast<float>((1 << draw_.state->dither_bits) - 1);
    return decoded(saturate(floor(encoded(value, channel) * steps + (to_float(rank) + 0.5F) * (1.0F / 64)) /
                            splat(steps)),
                   channel);
  }

  Float combined_bits(LogicOp op, Float source, Float destination, int channel) const {
    const Int s = nearest_int(encoded(source, channel) * 255);
    const Int d = nearest_int(encoded(destination, channel) * 255);
    const Int not_s = s ^ splat_int(255);
    const Int not_d = d ^ splat_int(255);
    const auto when = [&](int bit, Int bits)
                          RASTR_INLINE { return bits & ((static_cast<int>(op) & bit) != 0 ? 255 : 0); };
    const Int bits = when(1, s & d) | when(2, s & not_d) | when(4, not_s & d) | when(8, not_s & not_d);
    return decoded(to_float(bits) / splat(255), channel);
  }

  const SampleGrid& grid_;
  const Draw& draw_;
  const TargetState& target_;
  ColorSpace space_;
};

// Porter and Duff's operator, with straight alpha in the source.
HWY_INLINE Float over(const Operands& in, int c, float ceiling) {
  return min((c < 3 ? in.source[c] * in.source[3] : in.source[3]) + in.destination[c] * (1.0F - in.source[3]),
             splat(ceiling));
}

template <class Merge>
HWY_INLINE void merge_layer_with(const BandJob& job, size_t buffer, int at, Mask chosen, const Merge& merge) {
  ColorPlanes& layer = job.band.colors[buffer].layer;
  ColorPlanes& planes = job.band.sample_colors(buffer);
  chosen = chosen & at_most(splat(0), load(layer.channel(3) + at));
  Operands in;
#pragma GCC unroll 4
  for (int c = 0; c < 4; ++c) {
    in.source[c] = where(chosen, load(layer.channel(c) + at));
    in.destination[c] = load(planes.channel(c) + at);
  }
#pragma GCC unroll 4
  for (int c = 0; c < 4; ++c)
    store(select(chosen, as_stored(merge(in, c), job.plan.image.color_space), in.destination[c]),
          planes.channel(c) + at);
}

// With Plain, each sample has a fragment of its own and is stored unrounded.
template <bool Plain, class Merge>
HWY_INLINE void merge_each_span(const BandJob& job, ColorPlanes& planes, const ShadedSpans& shaded,
                                const Merge& merge) {
  const ColorSpace space = Plain ? ColorSpace::srgb : job.plan.image.color_space;
  const Rgba& colors = shaded.colors;
  for (const Span span : shaded.spans) {
    const int at = job.band.sample_at(span.x, span.y);
    float* const channels[4] = {planes.channel(0) + at, planes.channel(1) + at, planes.channel(2) + at,
                                planes.channel(3) + at};
    const int32_t* const passed = shaded.passed + span.first_sample;
    for (int i = 0; i < span.samples; i += lanes) {
      Operands in;
#pragma GCC unroll 4
      for (int c = 0; c < 4; ++c) {
        const float* source = colors.channels[c].values + span.first_fragment;
        in.source[c] = Plain ? load(source + i) : for_samples(job.grid, source, i);
        in.destination[c] = load(channels[c] + i);
      }
      const Mask written = is_negative(load(passed + i));
      if (Plain && i + lanes <= span.samples && all(written)) {
#pragma GCC unroll 4
        for (int c = 0; c < 4; ++c) store(merge(in, c, span, i), channels[c] + i);
        continue;
      }
      const Mask in_span = written & first_lanes(span.samples - i);
#pragma GCC unroll 4
      for (int c = 0; c < 4; ++c)
        store(select(in_span, as_stored(merge(in, c, span, i), space), in.destination[c]), channels[c] + i);
    }
  }
}

template <class Merge>
HWY_INLINE void merge_with(const BandJob& job, ColorPlanes& planes, const ShadedSpans& shaded,
                           const Merge& merge) {
  if (job.plan.image.color_space == ColorSpace::srgb &&
      (job.grid.samples() == 1 || job.grid.shades_samples())) {
    merge_each_span<true>(job, planes, shaded, merge);
  } else {
    merge_each_span<false>(job, planes, shaded, merge);
  }
}

}  // namespace

void merge_layer_samples(const BandJob& job, const Draw& draw, size_t buffer, const Span& span, int i,
                         Mask chosen) {
  const GeneralMerge merge(job, draw, draw.targets[buffer]);
  merge_layer_with(job, buffer, job.band.sample_at(span.x, span.y) + i, chosen,
                   [&](const Operands& in, int c) RASTR_INLINE { return merge(in, c, span, i); });
}

void blend_layer_over(const BandJob& job, size_t buffer, int left, int right, int y) {
  const float ceiling = job.plan.brightest();
  for (int at = job.band.sample_at(left, y), end = job.band.sample_at(right, y); at < end; at += lanes) {
    const Mask present = !is_zero(load(&job.band.ids[at]));
    if (any(present))
      merge_layer_with(job, buffer, at, present,
                       [=](const Operands& in, int c) RASTR_INLINE { return over(in, c, ceiling); });
  }
}

void merge_spans(const BandJob& job, const Draw& draw, size_t buffer, const ShadedSpans& shaded) {
  const TargetState& target = draw.targets[buffer];
  ColorPlanes& planes = job.band.sample_colors(buffer);
  const float ceiling = job.plan.brightest();
  const bool simple =
      !draw.state->logic_op && draw.state->dither_bits == 0 && target.color_mask == TargetState{}.color_mask;
  if (simple && !target.blend) {
    merge_with(job, planes, shaded,
               [](const Operands& in, int c, const Span& /*span*/, int /*i*/)
                   RASTR_INLINE { return in.source[c]; });
  } else if (simple && target.blend->rgb == blend_over.rgb && target.blend->alpha == blend_over.alpha) {
    merge_with(job, planes, shaded,
               [ceiling](const Operands& in, int c, const Span& /*span*/, int /*i*/)
                   RASTR_INLINE { return over(in, c, ceiling); });
  } else {
    merge_each_span<false>(job, planes, shaded, GeneralMerge(job, draw, target));
  }
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
