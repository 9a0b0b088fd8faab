#pragma once

#include <functional>
#include <vector>

#include "batch/batch.h"
#include "batch/schedule.h"

namespace rastr {

// Both take an index into the batch's inputs.
using AttemptInput = std::function<Outcome(size_t)>;
using ReportInput = std::function<void(size_t, const Outcome&)>;

// Runs `attempt` on the round's inputs in worker processes, since only a process can be stopped in the middle
// of a library's code, and `report` in this one. A worker that runs out of time or dies fails only its own
// input. When no input is left for a worker, its threads go to those that are still busy.
void run_in_worker_processes(const std::vector<Input>& inputs, const Round& round,
                             const BatchOptions& options, const AttemptInput& attempt,
                             const ReportInput& report);

}  // namespace rastr
