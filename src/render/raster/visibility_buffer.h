#pragma once

#include "render/data/run_job.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// Each leaves the depth and id of the run's nearest fragment in every sample of the band. That is a
// visibility buffer (Burns and Hunt, 2013), from which the deferred path shades.
void find_nearest_by_z_buffer(const RunJob& run);
void find_nearest_by_painting(const RunJob& run);
void find_nearest_by_warnock(const RunJob& run);

HWY_INLINE void keep_nearer(float* depths, int32_t* ids, Mask covered, Float depth, Int id) {
  const Float stored = load(depths);
  const Mask nearer = covered & less(depth, stored);
  store(select(nearer, depth, stored), depths);
  store(select(nearer, id, load(ids)), ids);
}

// A Scanner's sink that keeps the depth and id of each sample's nearest fragment.
struct NearestSink {
  Band& band;
  int32_t id = 0;

  template <class ForEachVector>
  HWY_INLINE void take(int x, int y, int /*pixels*/, const ForEachVector& for_each_vector) const {
    float* depths = &band.depth[band.sample_at(x, y)];
    int32_t* ids = &band.ids[band.sample_at(x, y)];
    const Int own = splat_int(id);
    for_each_vector([&](int i, Mask covered, Float depth)
                        RASTR_INLINE { keep_nearer(depths + i, ids + i, covered, depth, own); });
  }
};

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
