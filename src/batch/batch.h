#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "batch/inputs.h"
#include "formats/files/load_context.h"
#include "picture/outcome.h"
#include "platform/simd_level.h"

namespace rastr {

enum class Messages { none, errors, all };

struct BatchOptions {
  int threads = 1;
  SimdLevel simd = SimdLevel::baseline;  // for the work to render with
  Shard shard;
  Limits limits;
  std::string root;
  double timeout_seconds = 0;  // for each input; 0 is none
  uint64_t memory_budget = 0;  // in bytes; 0 is half of what the process may use
  std::string stats_path;
  bool progress = false;  // draw a bar on standard error
  Messages messages = Messages::all;
};

// Does one input, and throws when it fails. It runs on any thread beside other inputs, and under a timeout in
// a child process: it prints nothing, and returns everything in the Outcome.
using Work = std::function<void(const Input&, LoadContext, Outcome&)>;

// Called for each input, failed ones too: one at a time, and in this process. With no more inputs than
// threads the calls are in the inputs' order, and otherwise as the inputs end.
using Done = std::function<void(const Input&, const Outcome&)>;

struct BatchTotals {
  size_t differing = 0;
  size_t failed = 0;  // inputs, and a --stats file that could not be written
};

// Runs `work` on the shard's inputs. It prints their errors and warnings, draws the progress bar and writes
// the stats. With a timeout it forks, so no parallel loop may run before it: a child could then start no
// threads.
BatchTotals run_batch(const std::vector<Input>& inputs, const BatchOptions& options, const Work& work,
                      const Done& done = {});

}  // namespace rastr
