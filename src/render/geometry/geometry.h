#pragma once

#include "render/data/bins.h"
#include "render/data/plan.h"
#include "render/data/stats.h"
#include "render/simd/kernels.h"

namespace rastr {

// Transforms, culls, clips and bins in parallel. Adds what it removed to `stats`.
Geometry build_geometry(const Plan& plan, const SampleGrid& grid, const BinLayout& layout,
                        const Kernels& kernels, RenderStats& stats);

}  // namespace rastr
