#pragma once

#include <optional>
#include <vector>

#include "render/data/band.h"
#include "render/data/stats.h"
#include "render/simd/kernels.h"

namespace rastr {

// Draws a plan: its geometry once, and then bands of rows on demand.
class Rasterizer {
 public:
  Rasterizer(const Plan& plan, const Kernels& kernels, RenderStats& stats);

  // A power of two, up to 32.
  int band_rows() const { return 1 << band_shift_; }

  // Gives `frame` room for `count` rows from `top`, which is a multiple of band_rows().
  void shape_frame(int top, int count, Frame& frame) const;
  // Draws the band at row `first` of such a frame. The workers of one parallel loop may do so at once.
  void draw_band(int first, int count, int worker, Frame& frame);

  // Both of those, for all the bands in parallel.
  void draw_rows(int top, int count, Frame& frame);
  // A count for draw_rows() that keeps the frame's memory bounded, and every thread busy.
  int strip_rows() const;

 private:
  const Plan& plan_;
  const Kernels& kernels_;
  SampleGrid grid_;
  int band_shift_;
  Geometry geometry_;
  std::vector<std::optional<Band>> bands_;  // one for each worker
};

}  // namespace rastr
