#include <algorithm>
#include <array>
#include <cstdio>
#include <exception>
#include <fstream>
#include <string_view>
#include <vector>

#include "bench/rows.h"
#include "gl/mesa/renderer.h"
#include "platform/parallel.h"
#include "platform/simd_level.h"

namespace rastr::bench {
namespace {

struct Row {
  std::string_view name;
  void (*measure)();
};

constexpr std::array<Row, 16> rows{{
    {"frames", frames_row},
    {"thumbnail", thumbnail_row},
    {"folder", folder_row},
    {"sky", sky_row},
    {"photo", photo_row},
    {"importers", importers_row},
    {"large-stl", large_stl_row},
    {"png", png_row},
    {"sequence", sequence_row},
    {"threads", threads_row},
    {"scaling", scaling_row},
    {"poster", poster_row},
    {"startup", startup_row},
    {"interior", interior_row},
    {"antialias", antialias_row},
    {"diff", diff_row},
}};

std::string cpu_name() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name")) return line.substr(line.find(':') + 2);
  }
  return "An unnamed CPU";
}

void print_machine() {
  constexpr std::array levels{"baseline", "AVX2", "AVX-512"};
  std::printf("%s, %d threads, %s. Compiler: %s. %s.\n", cpu_name().c_str(), worker_count(),
              levels.at(static_cast<size_t>(best_simd_level())), RASTR_COMPILER, mesa::driver_name().c_str());
}

int run_rows(const std::vector<std::string_view>& names) {
  std::vector<Row> chosen;
  for (const std::string_view name : names) {
    const auto* row =
        std::find_if(rows.begin(), rows.end(), [&](const Row& known) { return known.name == name; });
    if (row == rows.end()) {
      std::fprintf(stderr, "There is no row '%s'. The rows are:", name.data());
      for (const Row& known : rows) std::fprintf(stderr, " %s", known.name.data());
      std::fputs("\n", stderr);
      return 2;
    }
    chosen.push_back(*row);
  }
  if (names.empty()) chosen.assign(rows.begin(), rows.end());

  print_machine();
  int status = 0;
  for (const Row& row : chosen) {
    try {
      row.measure();
    } catch (const std::exception& error) {
      std::fprintf(stderr, "%s: %s\n", row.name.data(), error.what());
      status = 1;
    }
  }
  return status;
}

}  // namespace
}  // namespace rastr::bench

int main(int argc, char** argv) {
  return rastr::bench::run_rows({argv + 1, argv + argc});
}
