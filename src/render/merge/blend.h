#pragma once

#include <span>

#include "render/data/band.h"
#include "render/data/fragments.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// Fragments of one primitive that are contiguous in a row.
struct Span {
  int x, y;
  int samples;         // how many it has, passed or not
  int first_fragment;  // in the batch
  int first_sample;    // in the batch's list of which passed
  bool back_face;
};

struct ShadedSpans {
  std::span<const Span> spans;
  const int32_t* passed;  // -1 for a sample that is to be written, and 0 for the rest
  const Rgba& colors;
};

// Blending, dithering, the logic operation and the colour mask, on one of the band's colour buffers.
void merge_spans(const BandJob& job, const Draw& draw, size_t buffer, const ShadedSpans& shaded);

// Merges as merge_spans does, with colours from ColorBuffer::layer. It takes one vector of the span's
// samples, starting at sample i, and only its `chosen` lanes.
void merge_layer_samples(const BandJob& job, const Draw& draw, size_t buffer, const Span& span, int i,
                         Mask chosen);
// The usual case of that, for all samples of a row of whole vectors that the visibility buffer has a fragment
// in.
void blend_layer_over(const BandJob& job, size_t buffer, int left, int right, int y);

// Loads a vector for the samples of a span, starting at sample i. Each lane gets the value that `pixels`
// holds for the pixel that its sample belongs to.
HWY_INLINE Float spread_over_samples(const SampleGrid& grid, const float* pixels, int i) {
  const int first = grid.pixel_of()[i];
  return spread(load(pixels + first), load(grid.pixel_of() + i) - first);
}

// The same vector, from an array with a value for each fragment. A fragment is one sample or a whole pixel.
HWY_INLINE Float for_samples(const SampleGrid& grid, const float* fragments, int i) {
  return grid.samples() == 1 || grid.shades_samples() ? load(fragments + i)
                                                      : spread_over_samples(grid, fragments, i);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
