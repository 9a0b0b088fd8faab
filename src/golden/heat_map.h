#pragma once

#include "golden/compare.h"

namespace rastr {

// The expected image in pale grey, with differing pixels from orange (slightly) to dark red (wholly),
// tolerated ones pale yellow, forgiven edges blue, and ignored regions striped. The sizes must agree.
Image draw_heat_map(const Image& expected, const Image& actual, const ImageComparison& comparison);

}  // namespace rastr
