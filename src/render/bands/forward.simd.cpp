#include "render/bands/paths.h"
#include "render/merge/blend.h"
#include "render/raster/fragment_tests.h"
#include "render/raster/scan.h"
#include "render/shade/shader.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// A Scanner's sink that queues spans until a batch is full, then shades them together and merges them in
// order. The tests run as a span is scanned, so that hidden fragments are not shaded, unless shading can
// discard.
class ForwardSink {
 public:
  explicit ForwardSink(const RunJob& run)
      : job_(run.job),
        band_(run.job.band),
        grid_(run.job.grid),
        shader_(run.job, run.shot),
        per_sample_(grid_.shades_samples()) {}

  HWY_INLINE void start_primitive(const ScreenPrimitive& primitive, const Draw& draw) {
    if (&draw != draw_) {
      flush();
      draw_ = &draw;
      const auto writes = [](const TargetState& target) { return target.color_mask != ColorMask{}; };
      shades_ = draw.discards || band_.has_pixel_outputs() ||
                (!job_.plan.depth_only() && std::any_of(draw.targets.begin(), draw.targets.end(), writes));
    }
    id_ = primitive.id - static_cast<int32_t>(draw.first_id);
  }

  HWY_INLINE void begin(int x, int y, int pixels) {
    const int samples = pixels * band_.samples;
    span_fragments_ = per_sample_ ? samples : pixels;
    if (fragments_.count + span_fragments_ > batch_size || sample_count_ + samples > most_samples) flush();
    span_ = {x, y, samples, fragments_.count, sample_count_, (id_ & 1) != 0};
    any_passed_ = splat_int(0);
  }

  HWY_INLINE void put(int i, Mask covered, Float depth) {
    if (draw_->discards) {
      store(depth, depths_ + span_.first_sample + i);
    } else {
      covered =
          test_samples(*draw_, span_.back_face, band_, band_.sample_at(span_.x, span_.y) + i, covered, depth);
    }
    store(to_int(covered), passed_ + span_.first_sample + i);
    any_passed_ = any_passed_ | to_int(covered);
  }

  HWY_INLINE void end() {
    if (!shades_ || all(is_zero(any_passed_))) return;
    const SpanSamples samples = grid_.span(span_.x, span_.y);
    for (int i = 0; i < span_fragments_; i += lanes) {
      const Int dx = per_sample_ ? load(samples.x + i) - samples.x_shift
                                 : shift_left<subpixel_bits>(lane_numbers() + i) + subpixels / 2;
      const Int dy = per_sample_ ? load(samples.y + i) : splat_int(subpixels / 2);
      fragments_.x.set(fragments_.count + i, to_float(dx + span_.x * subpixels) * (1.0F / subpixels));
      fragments_.y.set(fragments_.count + i, to_float(dy) * (1.0F / subpixels) + static_cast<float>(span_.y));
      fragments_.ids.set(fragments_.count + i, splat_int(id_));
    }
    fragments_.count += span_fragments_;
    sample_count_ += span_.samples;
    spans_[span_count_++] = span_;
  }

  void flush() {
    if (span_count_ == 0) return;
    fragments_.pad();
    shader_.shade(*draw_, fragments_);
    const std::span<const Span> spans(spans_, span_count_);
    if (draw_->discards) {
      for (const Span& span : spans) test_late(span);
    }
    for (size_t buffer = 0; buffer < band_.colors.size(); ++buffer)
      merge_spans(job_, *draw_, buffer, {spans, passed_, shader_.color(buffer)});
    if (band_.has_pixel_outputs()) {
      for (const Span& span : spans) write_pixel_outputs(span);
    }
    fragments_.count = sample_count_ = span_count_ = 0;
  }

 private:
  static constexpr int most_samples = 1024;

  void test_late(const Span& span) {
    for (int i = 0; i < span.samples; i += lanes) {
      int32_t* passed = passed_ + span.first_sample + i;
      const Mask in_span = first_lanes(span.samples - i);
      const Mask kept = is_positive(for_samples(grid_, shader_.kept().values + span.first_fragment, i));
      const Mask survivors =
          test_samples(*draw_, span.back_face, band_, band_.sample_at(span.x, span.y) + i,
                       but_not(in_span & kept, is_zero(load(passed))), load(depths_ + span.first_sample + i));
      store(select(in_span, to_int(survivors), load(passed)), passed);
    }
  }

  void write_pixel_outputs(const Span& span) const {
    for (int pixel = 0, sample = 0; sample < span.samples; ++pixel, sample += band_.samples) {
      if (passed_[span.first_sample + sample] == 0) continue;
      shader_.write_pixel_outputs(span.first_fragment + (per_sample_ ? sample : pixel),
                                  band_.pixel_at(span.x + pixel, span.y));
    }
  }

  const BandJob& job_;
  Band& band_;
  const SampleGrid& grid_;
  Shader shader_;
  bool per_sample_;
  const Draw* draw_ = nullptr;
  bool shades_ = false;
  int32_t id_ = 0;

  Span span_{};
  int span_fragments_ = 0;
  Int any_passed_;

  Fragments fragments_;
  Span spans_[batch_size];
  int span_count_ = 0;
  int sample_count_ = 0;
  alignas(64) int32_t passed_[most_samples + lanes];
  alignas(64) float depths_[most_samples + lanes];
};

}  // namespace

void draw_forward(const RunJob& run) {
  ForwardSink sink(run);
  Scanner scanner(run.job.grid, sink);
  run.for_each_primitive([&](const ScreenPrimitive& primitive, const Draw& draw) RASTR_INLINE {
    sink.start_primitive(primitive, draw);
    scanner.scan(primitive, draw, run.job.band.area);
  });
  sink.flush();
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
