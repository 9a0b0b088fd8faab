#include "bench/timing.h"

#include <algorithm>
#include <chrono>
#include <thread>

#include "platform/stopwatch.h"

namespace rastr::bench {

double milliseconds_of(const Work& work) {
  const Stopwatch stopwatch;
  work();
  return stopwatch.milliseconds();
}

std::vector<double> race(const std::vector<Work>& works, double milliseconds_each) {
  constexpr int turns = 3;
  std::vector<std::vector<double>> runs(works.size());
  for (int turn = 0; turn < turns; ++turn) {
    for (size_t i = 0; i < works.size(); ++i) {
      // OpenMP's idle workers spin for some milliseconds, on cores that the next in turn needs.
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
      works[i]();
      for (double spent = 0; spent < milliseconds_each / turns; spent += runs[i].back()) {
        runs[i].push_back(milliseconds_of(works[i]));
      }
    }
  }
  std::vector<double> medians;
  for (std::vector<double>& measured : runs) {
    std::sort(measured.begin(), measured.end());
    medians.push_back(measured[measured.size() / 2]);
  }
  return medians;
}

Work frame_of(const Scene& scene, SimdLevel simd) {
  prepare_textures(scene);
  return [&scene, simd] { render_rows(scene, {.simd = simd}, [](const Frame&) {}); };
}

}  // namespace rastr::bench
