#pragma once

#include "render/data/band.h"
#include "render/data/fragments.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// A fragment's place is its pixel's index in the band, above a tag: the number of samples that it covers or,
// when each sample is shaded, its sample.
inline constexpr int place_tag_bits = 7;
inline constexpr int32_t place_tag_mask = (1 << place_tag_bits) - 1;

// Shaded fragments of a visibility buffer.
struct VisibleFragments {
  const Draw& draw;
  const IntLaneArray& ids;  // less the draw's first_id
  const IntLaneArray& places;
  int count;
  bool contiguous;  // each vector is of neighbouring pixels or, when each sample is shaded, samples
  const Rgba& colors;
  const LaneArray& kept;  // for a draw that discards
};

// Writes their colours to one of the band's colour buffers or, with `to_layer`, to its ColorBuffer::layer.
// There a fragment that is discarded gets an alpha below 0.
void write_visible_fragments(const BandJob& job, size_t buffer, bool to_layer,
                             const VisibleFragments& fragments);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
