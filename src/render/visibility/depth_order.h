#pragma once

#include <cstdint>
#include <vector>

#include "render/data/plan.h"
#include "render/data/screen.h"

namespace rastr {

// The indices of a painted run's primitives, each after those that it hides. As in Newell, Newell and Sancha
// (1972), they are sorted by depth, and then reordered where two that overlap on the screen are the wrong way
// round.
std::vector<uint32_t> far_to_near(const std::vector<ScreenPrimitive>& primitives, const Shot& shot);

}  // namespace rastr
