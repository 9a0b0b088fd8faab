#pragma once

#include <cstdint>
#include <vector>

#include "image/image.h"

namespace rastr::gif {

struct IndexedImage {
  std::vector<Rgba8> palette;  // at most 256
  Raster<uint8_t> indices;
  bool has_transparency = false;  // whether the palette's last entry stands for transparent pixels
};

// Chooses a palette for the pixels whose alpha is not 0. Colours stay exact when they all fit, and so do
// those that fill much of the picture. Gradients that the palette is too coarse for get an ordered dither,
// whose pattern is anchored `left` and `top` pixels before the image.
IndexedImage quantize(const Image& image, int left, int top);

}  // namespace rastr::gif
