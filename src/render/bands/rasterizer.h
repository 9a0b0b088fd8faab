#pragma once

#include <optional>
#include <vector>

#include "render/data/band.h"
#include "render/data/stats.h"
#include "render/simd/kernels.h"

namespace rastr {

// Draws a plan: its geometry once, and then strips of rows on demand, each as bands in parallel.
class Rasterizer {
 public:
  Rasterizer(const Plan& plan, const Kernels& kernels, RenderStats& stats);

  // A strip height that keeps the frame's memory bounded, and every thread busy.
  int strip_rows() const;

  // Fills `frame` with rows from `top`, which is a multiple of 32.
  void draw_rows(int top, int count, Frame& frame);

 private:
  const Plan& plan_;
  const Kernels& kernels_;
  SampleGrid grid_;
  int band_shift_;
  Geometry geometry_;
  std::vector<std::optional<Band>> bands_;  // one for each worker
};

}  // namespace rastr
