#pragma once

#include <string>
#include <vector>

#include "bench/timing.h"

namespace rastr::bench {

using CommandLine = std::vector<std::string>;

// Runs a program with no shell between, and throws with what it printed if it ends with another status.
void run(const CommandLine& line, int expected_status = 0);

inline Work process_of(const CommandLine& line) {
  return [line] { run(line); };
}

struct Usage {
  double milliseconds;
  double peak_bytes;  // resident
};

Usage usage_of(CommandLine line);

CommandLine rastr_line(CommandLine arguments);

// A path in the folder where the benchmark keeps what it makes, for a look or a profile afterwards.
std::string work_path(const std::string& name);

}  // namespace rastr::bench
