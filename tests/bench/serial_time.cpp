#include "bench/serial_time.h"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "platform/stopwatch.h"

namespace rastr::bench {
namespace {

double parallel_milliseconds = 0;

}  // namespace

// g++ opens every parallel region with GOMP_parallel(), and the linker's --wrap sends those calls here.
using RegionBody = void(void*);
void run_region(RegionBody* body, void* data, unsigned threads, unsigned flags) asm("__real_GOMP_parallel");
void time_region(RegionBody* body, void* data, unsigned threads, unsigned flags) asm("__wrap_GOMP_parallel");

void time_region(RegionBody* body, void* data, unsigned threads, unsigned flags) {
  const Stopwatch stopwatch;
  run_region(body, data, threads, flags);
  parallel_milliseconds += stopwatch.milliseconds();
}

double serial_milliseconds_of(const Work& work) {
  std::array<double, 15> runs{};
  for (double& run : runs) {
    parallel_milliseconds = 0;
    run = milliseconds_of(work);
    if (parallel_milliseconds == 0) throw std::runtime_error("the serial share needs a g++ build");
    run -= parallel_milliseconds;
  }
  std::sort(runs.begin(), runs.end());
  return runs[runs.size() / 2];
}

}  // namespace rastr::bench
