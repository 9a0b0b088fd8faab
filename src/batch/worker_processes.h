#pragma once

#include <functional>
#include <vector>

#include "batch/inputs.h"
#include "picture/outcome.h"

namespace rastr {

struct WorkerOptions {
  int count = 1;
  int threads_each = 1;
  double timeout_seconds = 0;
};

// Runs `attempt` on the chosen inputs in worker processes, and `report` here. Only a process
// can be stopped in the middle of a library's code. A child that runs out of time or dies fails its input
// alone.
void run_in_worker_processes(const std::vector<Input>& inputs, const std::vector<size_t>& chosen,
                             const WorkerOptions& options, const std::function<Outcome(size_t)>& attempt,
                             const std::function<void(size_t, const Outcome&)>& report);

}  // namespace rastr
