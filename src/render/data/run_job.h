#pragma once

#include "render/data/band.h"
#include "render/simd/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// One run of a shot, on one band.
struct RunJob {
  const BandJob& job;
  const Shot& shot;
  const Run& run;
  const RunChunks& chunks;

  // Calls visit(primitive, draw) for the primitives in the band's bin, in order.
  template <class Visit>
  HWY_INLINE void for_each_primitive(const Visit& visit) const {
    for (const Chunk& chunk : chunks) {
      for (const uint32_t index : chunk.primitives_in(job.bin())) {
        const ScreenPrimitive& primitive = chunk.primitives()[index];
        visit(primitive, shot.draws[primitive.draw]);
      }
    }
  }
};

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
