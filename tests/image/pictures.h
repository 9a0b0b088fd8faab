#pragma once

#include <cstdint>
#include <random>
#include <string>

#include "image/decode.h"
#include "image/image.h"

namespace rastr::testing {

inline Image decoded(const std::string& bytes) {
  return decode_image(bytes, Limits{}.texture_pixels);
}

// Stretches of noise, flat colour and copies of earlier pixels, which between them reach every kind of
// deflate symbol.
template <class Pixel>
Raster<Pixel> patchwork(int width, int height, uint32_t seed) {
  std::mt19937 random(seed);
  Raster<Pixel> image(width, height);
  auto* bytes = reinterpret_cast<uint8_t*>(image.pixels.data());
  const size_t size = image.pixels.size() * sizeof(Pixel);
  for (size_t at = 0; at < size;) {
    const uint32_t kind = random() % 3;
    const size_t end = std::min(size, at + 1 + random() % 3000);
    const size_t back = (1 + random() % 200) * sizeof(Pixel);
    for (; at < end; ++at) bytes[at] = kind == 0 || at < back ? random() : kind == 1 ? 77 : bytes[at - back];
  }
  return image;
}

}  // namespace rastr::testing
