#pragma once

#include <cstdint>
#include <vector>

#include "render/data/plan.h"
#include "render/data/screen.h"

namespace rastr {

// Transparent runs are, and so are opaque ones under either painter's algorithm.
bool is_drawn_by_depth_order(const Shot& shot, size_t run);

// The indices of one such run's primitives, each after those that it hides. They are sorted by the depth of
// their middles, and then reordered where two that overlap on the screen are the wrong way round. The second
// step is too slow for a dense transparent mesh, and is left out for one.
std::vector<uint32_t> far_to_near(const std::vector<ScreenPrimitive>& primitives, const Shot& shot);

}  // namespace rastr
