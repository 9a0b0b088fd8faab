#pragma once

#include <functional>
#include <vector>

#include "render/render.h"

namespace rastr::bench {

using Work = std::function<void()>;

double milliseconds_of(const Work& work);

// The median time of each piece of work, in milliseconds. They take turns, so that a machine whose speed
// drifts treats them alike, and a run that is not counted warms the caches.
std::vector<double> race(const std::vector<Work>& works, double milliseconds_each = 1000);

// The least time of each instead, over many short turns. On a shared host the cores slow down for seconds at
// a time, and not together, which upsets a comparison of one core with two.
std::vector<double> fastest_runs(const std::vector<Work>& works, double milliseconds_each);

Work on_threads(int threads, const Work& work);

double geometric_mean(const std::vector<double>& values);

// One whole frame of a scene that outlives the result, up to the finished rows that an encoder would take.
Work frame_of(const Scene& scene, SimdLevel simd = best_simd_level());

}  // namespace rastr::bench
