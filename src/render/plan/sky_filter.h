#pragma once

#include <vector>

#include "render/data/prefiltered_sky.h"
#include "scene/sky.h"

namespace rastr {

// It is made once for each sky.
const PrefilteredSky& prefilter(const Sky& sky);

// Splits the sky, less its suns, into `count` cones that are small where it is bright.
std::vector<SkyCone> sky_cones(const PrefilteredSky& sky, int count);

}  // namespace rastr
