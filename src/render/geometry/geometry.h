#pragma once

#include <vector>

#include "render/geometry/bins.h"
#include "render/plan/plan.h"
#include "render/render.h"
#include "render/simd/kernels.h"

namespace rastr {

using RunChunks = std::vector<Chunk>;

// A plan's primitives on the screen, binned for the bands.
struct Geometry {
  BinLayout layout;
  std::vector<std::vector<RunChunks>> shots;  // for each run of each shot
  std::vector<Columns> columns;               // for each bin
};

// Transforms, culls, clips and bins in parallel. Adds what it removed to `stats`.
Geometry build_geometry(const Plan& plan, const SampleGrid& grid, const BinLayout& layout,
                        const Kernels& kernels, RenderStats& stats);

}  // namespace rastr
