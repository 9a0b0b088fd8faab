#pragma once

#include "render/raster/band.h"
#include "render/simd/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// One run of a shot, on one band.
struct RunJob {
  const BandJob& job;
  const Shot& shot;
  const Run& run;
  const RunChunks& chunks;

  // Calls visit(figure, draw) for the figures in the band's bin, in order.
  template <class Visit>
  HWY_INLINE void for_each_figure(const Visit& visit) const {
    for (const Chunk& chunk : chunks) {
      for (const uint32_t index : chunk.figures_in(job.bin())) {
        const ScreenFigure& figure = chunk.figures()[index];
        visit(figure, shot.draws[figure.draw]);
      }
    }
  }
};

// The opaque path first leaves the nearest fragment's id in each sample, by the shot's visibility method ...
void find_nearest_by_z_buffer(const RunJob& run);
void find_nearest_by_painting(const RunJob& run);
void find_nearest_by_warnock(const RunJob& run);
// ... and then shades just those.
void shade_nearest(const RunJob& run);

// The forward path tests, shades and merges every fragment, in order.
void draw_forward(const RunJob& run);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
