#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "bench/timing.h"

namespace rastr::bench {

using CommandLine = std::vector<std::string>;

// A program ended with a status that was not expected. The message has its command line and what it printed.
struct ProgramFailure : std::runtime_error {
  ProgramFailure(const CommandLine& line, int ended_with);

  std::string program;
  int status;  // 128 and the signal's number, if one ended the program
};

// Runs a program with no shell between, and returns the CPU time of its threads in milliseconds. It gets the
// environment that the benchmark started with, changed by `settings` of the form NAME=value.
double run(const CommandLine& line, int expected_status = 0, const std::vector<std::string>& settings = {});

// What the last program printed, on both of its streams.
std::string last_output();

inline Work process_of(const CommandLine& line, int expected_status = 0) {
  return [=] { run(line, expected_status); };
}

struct Usage {
  double milliseconds;
  double peak_bytes;  // resident
};

// From one run.
Usage usage_of(CommandLine line);

CommandLine rastr_line(CommandLine arguments);

// A path in the folder where the benchmark keeps what it makes, for a look or a profile afterwards.
std::string work_path(const std::string& name);

}  // namespace rastr::bench
