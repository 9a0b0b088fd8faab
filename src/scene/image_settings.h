#pragma once

#include <cstdint>

#include "math/color.h"
#include "math/rect.h"

namespace rastr {

enum class SamplePattern { rotated, grid, jitter, random, poisson };
enum class ShadingRate { pixel, sample };

struct Antialias {
  int samples = 4;  // any count from 1 to 64
  SamplePattern pattern = SamplePattern::rotated;
  ShadingRate shading = ShadingRate::pixel;
  uint32_t seed = 0;
};

// A W-buffer spreads its values evenly over the distance from near to far.
enum class DepthBuffer { z, w };

enum class ToneCurve { none, neutral, aces };

// Brings light above 1 into the picture's range.
struct ToneMap {
  ToneCurve curve = ToneCurve::none;
  float exposure = 1;  // multiplies the light first
};

struct ImageSettings {
  int width = 800;
  int height = 600;
  Color background{0};
  ColorSpace color_space = ColorSpace::srgb;
  ToneMap tone_map;
  Antialias antialias;
  int depth_bits = 0;  // 8, 16 or 24; 0 is a 32-bit float
  DepthBuffer depth_buffer = DepthBuffer::z;

  Rect area() const { return {0, 0, width, height}; }
};

}  // namespace rastr
