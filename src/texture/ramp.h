#pragma once

#include <vector>

#include "image/image.h"
#include "math/color.h"

namespace rastr {

struct RampStop {
  float at;  // from 0 to 1
  Color color;
};

// A one-row image that runs through `stops`, which are in order, mixed in the space's working colours.
Image make_ramp(const std::vector<RampStop>& stops, ColorSpace space);

}  // namespace rastr
