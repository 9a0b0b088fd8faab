#pragma once

#include <algorithm>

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

  const Draw& draw_of(int32_t id) const {
    const Draw* first = shot.draws.data();
    const auto starts_after = [](uint32_t wanted, const Draw& draw) { return wanted < draw.first_id; };
    return *(std::upper_bound(first + run.begin, first + run.end, id, starts_after) - 1);
  }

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
