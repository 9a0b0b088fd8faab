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
      const State& state = *draw.state;
      only_reads_depth_ = !draw.discards && !draw.writes_depth && !state.stencil && state.depth.test &&
                          state.depth.func == Comparison::less;
    }
    id_ = primitive.id - static_cast<int32_t>(draw.first_id);
  }

  template <class ForEachVector>
  HWY_INLINE void take(int x, int y, int pixels, const ForEachVector& for_each_vector) {
    const int samples = pixels * band_.samples;
    const int fragments = per_sample_ ? samples : pixels;
    if (fragments_.count + fragments > batch_size || sample_count_ + samples > max_samples) flush();
    const Span span{x, y, samples, fragments_.count, sample_count_, (id_ & 1) != 0};
    const int at = band_.sample_at(x, y);
    int32_t* const passed = passed_ + sample_count_;
    Mask any_passed = splat_mask(false);
    const auto keep = [&](int i, Mask survivors) RASTR_INLINE {
      store(to_int(survivors), passed + i);
      any_passed = any_passed | survivors;
    };
    if (only_reads_depth_) {
      const float* const depths = &band_.depth[at];
      for_each_vector([&](int i, Mask covered, Float depth)
                          RASTR_INLINE { keep(i, covered & less(depth, load(depths + i))); });
    } else {
      for_each_vector([&](int i, Mask covered, Float depth) RASTR_INLINE {
        if (draw_->discards) store(depth, depths_ + span.first_sample + i);
        keep(i,
             draw_->discards ? covered : test_samples(*draw_, span.back_face, band_, at + i, covered, depth));
      });
    }
    if (shades_ && any(any_passed)) add_span(span, fragments);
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
  static constexpr int max_samples = 1024;

  HWY_INLINE void add_span(const Span& span, int count) {
    const int first = span.first_fragment;
    const Int id = splat_int(id_);
    const Float bottom = splat(static_cast<float>(span.y));
    if (per_sample_) {
      const SpanSamples samples = grid_.span(span.x, span.y);
      const Int left = splat_int(span.x * subpixels - samples.x_shift);
      for (int i = 0; i < count; i += lanes) {
        fragments_.x.set(first + i, to_float(load(samples.x + i) + left) * (1.0F / subpixels));
        fragments_.y.set(first + i, to_float(load(samples.y + i)) * (1.0F / subpixels) + bottom);
        fragments_.ids.set(first + i, id);
      }
    } else {
      Float x = to_float(lane_numbers() + span.x) + 0.5F;
      for (int i = 0; i < count; i += lanes, x = x + lanes) {
        fragments_.x.set(first + i, x);
        fragments_.y.set(first + i, bottom + 0.5F);
        fragments_.ids.set(first + i, id);
      }
    }
    fragments_.count += count;
    sample_count_ += span.samples;
    spans_[span_count_++] = span;
  }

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
  bool only_reads_depth_ = false;  // as transparent surfaces do
  int32_t id_ = 0;

  Fragments fragments_;
  Span spans_[batch_size];
  int span_count_ = 0;
  int sample_count_ = 0;
  alignas(64) int32_t passed_[max_samples + lanes];
  alignas(64) float depths_[max_samples + lanes];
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
