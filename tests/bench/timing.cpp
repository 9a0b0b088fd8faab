#include "bench/timing.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <thread>

#include "platform/parallel.h"
#include "platform/stopwatch.h"

namespace rastr::bench {
namespace {

// For each piece of work, the times of its runs.
std::vector<std::vector<double>> take_turns(const std::vector<Work>& works, double milliseconds_each,
                                            int turns) {
  std::vector<std::vector<double>> runs(works.size());
  for (int turn = 0; turn < turns; ++turn) {
    for (size_t i = 0; i < works.size(); ++i) {
      // OpenMP's idle workers spin for some milliseconds, on cores that the next in turn needs.
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
      // A run that fills a turn gains nothing from caches that one more would warm.
      if (turn == 0 || runs[i].back() < milliseconds_each / turns) works[i]();
      for (double spent = 0; spent < milliseconds_each / turns; spent += runs[i].back()) {
        runs[i].push_back(milliseconds_of(works[i]));
      }
    }
  }
  return runs;
}

}  // namespace

double milliseconds_of(const Work& work) {
  const Stopwatch stopwatch;
  work();
  return stopwatch.milliseconds();
}

std::vector<double> race(const std::vector<Work>& works, double milliseconds_each) {
  std::vector<double> medians;
  for (std::vector<double>& measured : take_turns(works, milliseconds_each, 3)) {
    std::sort(measured.begin(), measured.end());
    medians.push_back(measured[measured.size() / 2]);
  }
  return medians;
}

std::vector<double> fastest_runs(const std::vector<Work>& works, double milliseconds_each) {
  std::vector<double> least;
  for (const std::vector<double>& measured : take_turns(works, milliseconds_each, 20))
    least.push_back(*std::min_element(measured.begin(), measured.end()));
  return least;
}

Work on_threads(int threads, const Work& work) {
  return [threads, work] {
    const int before = worker_count();
    set_thread_count(threads);
    work();
    set_thread_count(before);
  };
}

double geometric_mean(const std::vector<double>& values) {
  double mean = 1;
  for (const double value : values) mean *= std::pow(value, 1.0 / static_cast<double>(values.size()));
  return mean;
}

Work frame_of(const Scene& scene, SimdLevel simd) {
  prepare_textures(scene);
  return [&scene, simd] { render_rows(scene, {.simd = simd}, [](const Frame&) {}); };
}

}  // namespace rastr::bench
