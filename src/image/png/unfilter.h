#pragma once

#include <cstddef>
#include <cstdint>

#include "image/image.h"
#include "image/png/format.h"
#include "platform/simd_level.h"

namespace rastr::png {

// Throws unless the byte before a row names a filter.
Filter checked_filter(uint8_t filter);

// Undoes the filters of an image whose pixels take 1 to 4 bytes, a batch of rows at a time.
//
// A pixel depends on the ones to its left and above, so a row alone can't be vectorised. But the pixels of a
// diagonal are independent: each row of the batch has a lane, and runs one pixel behind the row above it.
class WavefrontUnfilter {
 public:
  static constexpr int batch_rows = 16;
  static constexpr size_t margin = 96;  // bytes that are loaded before and after a row

  WavefrontUnfilter(size_t width, size_t pixel_bytes, SimdLevel simd = best_simd_level());

  // Takes the image's next `count` rows, each after its filter byte. Only the last batch may be short.
  void unfilter(const uint8_t* rows, size_t stride, int count);

  // A row of that batch. Each pixel's bytes are its first channels, and its other channels are 255.
  const Rgba8* row(int index) const { return &pixels_[(index + 1) * stride_ + padding]; }

 private:
  static constexpr size_t padding = 24;  // pixels on each side of a row

  size_t width_;
  size_t pixel_bytes_;
  SimdLevel simd_;
  size_t stride_;
  Buffer<Rgba8> pixels_;  // the row above the batch, and then the batch
};

}  // namespace rastr::png
