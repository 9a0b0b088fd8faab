#include <algorithm>
#include <array>
#include <cstdio>
#include <exception>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string_view>
#include <vector>

#include "bench/rows.h"
#include "bench/serial_share.h"
#include "gl/mesa/renderer.h"
#include "platform/parallel.h"
#include "platform/simd_level.h"
#include "platform/stopwatch.h"

namespace rastr::bench {
namespace {

struct Row {
  std::string_view name;
  void (*measure)();
};

constexpr std::array<Row, 23> rows{{
    {"frames", frames_row},
    {"thumbnail", thumbnail_row},
    {"textured", textured_row},
    {"huge-textures", huge_textures_row},
    {"3mf", slicer_row},
    {"models", own_models_row},
    {"folder", folder_row},
    {"sky", sky_row},
    {"photo", photo_row},
    {"importers", importers_row},
    {"large-stl", large_stl_row},
    {"png", png_row},
    {"sequence", sequence_row},
    {"threads", threads_row},
    {"heavy-scenes", heavy_scenes_row},
    {"scaling", scaling_row},
    {"growth", growth_row},
    {"poster", poster_row},
    {"startup", startup_row},
    {"interior", interior_row},
    {"antialias", antialias_row},
    {"diff", diff_row},
    {"inflate", inflate_row},
}};

// The value on the first line that starts with `key`, in a file of lines such as `key: value` or
// `key="value"`.
std::string system_fact(const char* path, std::string_view key) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with(key)) continue;
    std::erase(line, '"');
    return line.substr(std::min(line.size(), line.find_first_not_of(" \t:=", key.size())));
  }
  return "Unknown";
}

void print_machine() {
  constexpr std::array levels{"baseline", "AVX2", "AVX-512"};
  std::printf(
      "%s, %d threads, %s. %s. Compiler: %s. %s.\n", system_fact("/proc/cpuinfo", "model name").c_str(),
      worker_count(), levels.at(static_cast<size_t>(best_simd_level())),
      system_fact("/etc/os-release", "PRETTY_NAME").c_str(), RASTR_COMPILER, mesa::driver_name().c_str());
}

void print_time_taken(std::string_view what, const Stopwatch& stopwatch) {
  std::fprintf(stderr, "%s took %.0f s\n", what.data(), stopwatch.milliseconds() / 1000);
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
  const std::string folder = own_models_folder();
  if (!folder.empty() && !std::filesystem::is_directory(folder)) {
    std::fprintf(stderr, "MODELS names '%s', which is not a folder.\n", folder.c_str());
    return 2;
  }
  if (names.empty()) {
    std::copy_if(rows.begin(), rows.end(), std::back_inserter(chosen),
                 [&](const Row& row) { return row.measure != own_models_row || !folder.empty(); });
  }

  print_machine();
  int status = 0;
  const Stopwatch whole_run;
  for (const Row& row : chosen) {
    const Stopwatch stopwatch;
    try {
      row.measure();
    } catch (const std::exception& error) {
      std::fprintf(stderr, "%s: %s\n", row.name.data(), error.what());
      status = 1;
    }
    print_time_taken(row.name, stopwatch);
  }
  print_time_taken("the benchmark", whole_run);
  return status;
}

}  // namespace
}  // namespace rastr::bench

int main(int argc, char** argv) {
  if (argc == 3 && argv[1] == rastr::bench::frame_share_flag) return rastr::bench::print_frame_share(argv[2]);
  return rastr::bench::run_rows({argv + 1, argv + argc});
}
