#pragma once

#include <vector>

#include "math/vectors.h"
#include "scene/image_settings.h"

namespace rastr {

// Offsets from a pixel's bottom left corner, from 0 to 255.
using PixelSamples = std::vector<glm::ivec2>;

inline bool varies_by_pixel(SamplePattern pattern) {
  return pattern != SamplePattern::rotated && pattern != SamplePattern::grid;
}

// The samples of `count` pixels, which are all alike unless the pattern varies by pixel.
std::vector<PixelSamples> make_sample_patterns(const Antialias& antialias, int count);

}  // namespace rastr
