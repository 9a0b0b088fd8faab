#include "render/merge/blend.h"
#include "render/merge/buffers.h"
#include "render/merge/stored_color.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

HWY_INLINE Float after_step(const AccumStep& step, Float held, Float color) {
  if (step.op == AccumOp::load) return color * step.value;
  if (step.op == AccumOp::accum) return held + color * step.value;
  return step.op == AccumOp::add ? held + step.value : held * step.value;
}

void write_back_row(const BandJob& job, const float* held, float scale, float* samples, int pixels) {
  const int each = job.band.samples;
  for (int x = 0; x < pixels; x += job.grid.span_pixels()) {
    const int count = std::min(pixels - x, job.grid.span_pixels()) * each;
    for (int i = 0; i < count; i += lanes) {
      float* to = samples + x * each + i;
      const Float value =
          as_stored(saturate(spread_over_samples(job.grid, held + x, i) * scale), job.plan.image.color_space);
      store(select(first_lanes(count - i), value, load(to)), to);
    }
  }
}

}  // namespace

void accumulate(const BandJob& job, const Shot& shot, const Rect& area) {
  Band& band = job.band;
  for (size_t buffer = 0; buffer < band.colors.size(); ++buffer) {
    for (const AccumStep& step : shot.accum) {
      if (step.op == AccumOp::load || step.op == AccumOp::accum) average_samples(band, buffer);
      for (int c = 0; c < 4; ++c) {
        for (int y = area.y; y < area.y_end(); ++y) {
          float* held =
              band.colors[buffer].accumulated[shot.accum_buffer].channel(c) + band.pixel_at(area.x, y);
          if (step.op == AccumOp::write_back) {
            write_back_row(job, held, step.value,
                           band.sample_colors(buffer).channel(c) + band.sample_at(area.x, y), area.width);
            continue;
          }
          const float* colors = band.colors[buffer].pixels.channel(c) + band.pixel_at(area.x, y);
          for (int i = 0; i < area.width; i += lanes) {
            store(select(first_lanes(area.width - i), after_step(step, load(held + i), load(colors + i)),
                         load(held + i)),
                  held + i);
          }
        }
      }
    }
  }
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
