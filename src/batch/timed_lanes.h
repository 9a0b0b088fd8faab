#pragma once

#include <functional>
#include <vector>

#include "batch/inputs.h"
#include "batch/outcome.h"

namespace rastr {

struct Lanes {
  int count = 1;
  int threads_each = 1;
  double timeout_seconds = 0;
};

// Runs `attempt` on the chosen inputs in child processes, one to a lane, and `report` here. Only a process
// can be stopped in the middle of a library's code. A child that runs out of time or dies fails its input
// alone.
void run_in_timed_lanes(const std::vector<Input>& inputs, const std::vector<size_t>& chosen,
                        const Lanes& lanes, const std::function<Outcome(size_t)>& attempt,
                        const std::function<void(size_t, const Outcome&)>& report);

}  // namespace rastr
