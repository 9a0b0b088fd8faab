#pragma once

#include "diff/difference.h"

namespace rastr {

// A view's pictures side by side on white, each under its caption, with the legend below.
Image draw_sheet(const DiffView& view);

}  // namespace rastr
