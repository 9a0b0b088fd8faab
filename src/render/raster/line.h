#pragma once

#include <vector>

#include "render/data/screen.h"

namespace rastr {

// Appends the runs of pixels, each one row high, that an aliased line has inside `box`.
void step_line(const ScreenPrimitive& line, const State& state, const Rect& box, std::vector<Rect>& runs);

// Depth goes by the pixel's projection on the line, as OpenGL has it.
DepthPlane line_depth_plane(const ScreenPrimitive& line);

}  // namespace rastr
