#pragma once

#include "gl/mesa/draw_list.h"
#include "scene/image_settings.h"

namespace rastr::mesa {

// Sets every fixed-function stage for a draw.
void set_state(const Draw& draw, const Rect& viewport, const ImageSettings& image);

// Clears the buffers that `values` names, inside `area`.
void clear_buffers(const Clear& values, const Rect& area, const ImageSettings& image);

}  // namespace rastr::mesa
