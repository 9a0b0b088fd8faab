#pragma once

#include "render/data/run_job.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// The deferred path: shades the fragments that the visibility buffer holds, each once.
void shade_nearest(const RunJob& run);

// The forward path: tests, shades and merges every fragment, in order.
void draw_forward(const RunJob& run);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
