#pragma once

#include <cstdint>

#include "platform/buffer.h"
#include "scene/image_settings.h"

namespace rastr {

// Window positions are fixed-point, in 1/256 pixel.
inline constexpr int subpixel_bits = 8;
inline constexpr int subpixels = 1 << subpixel_bits;

// In pixels. Up to this width, testing a triangle's whole box is quicker than finding its spans.
inline constexpr int widest_small_box = 40;

// The samples of a span of pixels, in the order that a band stores them: each pixel's are next to each other.
struct SpanSamples {
  const int32_t* x;  // less `x_shift`: from the left of the span's first pixel
  const int32_t* y;  // from the bottom of the row
  int32_t x_shift;
};

// Where the samples lie, as tables that a vector reads straight through. So the rasteriser is the same for
// every count and pattern. Sample 0 of a pixel is the one nearest its centre.
class SampleGrid {
 public:
  static constexpr int span_samples = 128;

  explicit SampleGrid(const Antialias& antialias);

  int samples() const { return samples_; }
  bool regular() const { return period_ == 1; }  // every pixel has the same pattern
  bool shades_samples() const { return shades_samples_; }
  int span_pixels() const { return span_pixels_; }  // the longest span that the tables cover

  // The least and greatest offset of a sample in its pixel, in x or y.
  int min_offset() const { return min_offset_; }
  int max_offset() const { return max_offset_; }

  SpanSamples span(int x, int y) const {
    const int column = x & (period_ - 1);
    const size_t first = (y & (period_ - 1)) * row_length_ + column * samples_;
    return {&x_[first], &y_[first], column * subpixels};
  }
  // For sample i of a span: i / samples() and i % samples().
  const int32_t* pixel_of() const { return pixel_of_.data(); }
  const int32_t* index_of() const { return index_of_.data(); }

 private:
  int samples_;
  int period_;
  bool shades_samples_;
  int span_pixels_;
  int min_offset_ = subpixels;
  int max_offset_ = 0;
  size_t row_length_;
  Buffer<int32_t> x_, y_, pixel_of_, index_of_;
};

}  // namespace rastr
