#include "bench/serial_share.h"

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <filesystem>

#include "bench/table.h"
#include "gl/load_scene.h"
#include "platform/parallel.h"
#include "platform/stopwatch.h"

namespace rastr::bench {
namespace {

// Each thread keeps to its own core, or the kernel may wake one on the core that the other is using.
const std::vector<std::string> sleep_when_idle{"OMP_WAIT_POLICY=passive", "OMP_PROC_BIND=true"};
constexpr const char* one_core = "needs two cores";

double region_milliseconds = 0;

double share_alone(double wall_milliseconds, double cpu_milliseconds) {
  return std::clamp(2 * wall_milliseconds / cpu_milliseconds - 1, 0.0, 1.0);
}

// Whatever else takes a core can only raise a share, so the least of several is the truest.
double min_share(const std::function<double()>& measure) {
  double least = 1;
  const Stopwatch stopwatch;
  while (stopwatch.milliseconds() < 600) least = std::min(least, measure());
  return least;
}

double own_cpu_milliseconds() {
  return static_cast<double>(std::clock()) * 1000 / CLOCKS_PER_SEC;
}

}  // namespace

// g++ opens every parallel region with GOMP_parallel(), and the linker's --wrap sends those calls here.
using RegionBody = void(void*);
void run_region(RegionBody* body, void* data, unsigned threads, unsigned flags) asm("__real_GOMP_parallel");
void time_region(RegionBody* body, void* data, unsigned threads, unsigned flags) asm("__wrap_GOMP_parallel");

void time_region(RegionBody* body, void* data, unsigned threads, unsigned flags) {
  const Stopwatch stopwatch;
  run_region(body, data, threads, flags);
  region_milliseconds += stopwatch.milliseconds();
}

std::string process_serial_share(CommandLine line, int expected_status) {
  if (worker_count() < 2) return one_core;
  line.insert(line.end(), {"--threads", "2"});
  return percent(min_share([&] {
    const Stopwatch stopwatch;
    const double cpu = run(line, expected_status, sleep_when_idle);
    return share_alone(stopwatch.milliseconds(), cpu);
  }));
}

std::string frame_serial_share(const std::string& scene) {
  if (worker_count() < 2) return one_core;
  run({std::filesystem::read_symlink("/proc/self/exe"), std::string(frame_share_flag), scene}, 0,
      sleep_when_idle);
  return last_output();
}

int print_frame_share(const std::string& scene) {
  set_thread_count(2);
  const Scene loaded = mesa::load_scene(scene);
  const Work frame = frame_of(loaded);
  frame();
  double outside_regions = 1;
  const double alone = min_share([&] {
    region_milliseconds = 0;
    const double cpu_before = own_cpu_milliseconds();
    const double wall = milliseconds_of(frame);
    const double cpu = own_cpu_milliseconds() - cpu_before;
    outside_regions = std::min(outside_regions, (wall - region_milliseconds) / cpu);
    return share_alone(wall, cpu);
  });
  // Other compilers' regions are not seen.
  const std::string from = region_milliseconds > 0 ? percent(outside_regions) + " to " : "up to ";
  std::fputs((from + percent(alone)).c_str(), stdout);
  return 0;
}

}  // namespace rastr::bench
