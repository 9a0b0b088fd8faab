#pragma once

#include "render/data/run_job.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

void draw_background(const BandJob& job, const SkyBackground& background, const Rect& area);

// The deferred path: shades the fragments that the visibility buffer holds, each once.
// A layered run's colours go to ColorBuffer::layer.
void shade_visibility_buffer(const RunJob& run, const Rect& area);

// The layered path: sorts each sample's transparent fragments, and shades and blends them from far to near.
void draw_layered(const RunJob& run);

// The forward path: tests, shades and merges every fragment, in order.
void draw_forward(const RunJob& run);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
