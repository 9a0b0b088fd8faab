#pragma once

#include <cstddef>
#include <cstdint>

#include "platform/buffer.h"

namespace rastr {

// Straight alpha.
struct Rgba8 {
  uint8_t r, g, b, a;
  bool operator==(const Rgba8&) const = default;
};

// Composites over white on the sRGB-encoded values, as a browser does.
inline Rgba8 over_white(Rgba8 pixel) {
  const auto mix = [&](int value) {
    return static_cast<uint8_t>(255 - ((255 - value) * pixel.a + 127) / 255);
  };
  return {mix(pixel.r), mix(pixel.g), mix(pixel.b), 255};
}

// Pixels row by row, the top row first, with no gap between rows.
template <class Pixel>
struct Raster {
  int width = 0;
  int height = 0;
  Buffer<Pixel> pixels{};

  Raster() = default;
  // The pixels start uninitialised.
  Raster(int columns, int rows) : width(columns), height(rows), pixels(static_cast<size_t>(columns) * rows) {}
  Raster(int columns, int rows, Pixel fill)
      : width(columns), height(rows), pixels(static_cast<size_t>(columns) * rows, fill) {}

  bool empty() const { return pixels.empty(); }
  Pixel* row(int y) { return pixels.data() + static_cast<size_t>(y) * width; }
  const Pixel* row(int y) const { return pixels.data() + static_cast<size_t>(y) * width; }
  Pixel& at(int x, int y) { return row(y)[x]; }
  const Pixel& at(int x, int y) const { return row(y)[x]; }
  bool operator==(const Raster&) const = default;
};

using Image = Raster<Rgba8>;

}  // namespace rastr
