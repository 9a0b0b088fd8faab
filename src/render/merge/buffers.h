#pragma once

// What happens to a band's buffers as a whole: clears, accumulation, and the resolve into the frame.

#include "render/data/band.h"
#include "render/simd/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// Sets the rectangle's rows of an array with `each` values to a pixel.
template <class T, class Vector>
HWY_INLINE void fill_area(const Band& band, T* array, int each, const Rect& area, Vector value) {
  const int count = area.width * each;
  for (int y = area.y; y < area.y_end(); ++y) {
    T* row = array + band.pixel_at(area.x, y) * each;
    int i = 0;
    for (; i + lanes <= count; i += lanes) store(value, row + i);
    if (i < count) store(select(first_lanes(count - i), value, load(row + i)), row + i);
  }
}

// To the background, depth 1 and stencil 0.
void reset_band(const BandJob& job);
void clear_area(const BandJob& job, const Clear& clear, const Rect& area);
void accumulate(const BandJob& job, const Shot& shot, const Rect& area);

// Sets each pixel of the band to the mean of its samples.
void average_samples(Band& band, size_t buffer);
void write_frame_rows(const BandJob& job);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
