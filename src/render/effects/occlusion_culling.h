#pragma once

#include <cstdint>

#include "render/data/plan.h"
#include "render/simd/kernels.h"

namespace rastr {

// Removes the draws that the shot's large, simple ones hide, before it is arranged. No pixel changes: the
// occluders are rasterised at the picture's own samples, into a pyramid of the farthest depth in each tile.
// Returns the number of primitives removed.
uint64_t cull_occluded(Shot& shot, const ImageSettings& image, const Kernels& kernels);

}  // namespace rastr
