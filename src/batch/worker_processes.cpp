#include "batch/worker_processes.h"

#include <poll.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstring>
#include <memory>

#include "batch/outcome_packing.h"
#include "platform/child_process.h"
#include "platform/error.h"
#include "platform/number_text.h"
#include "platform/parallel.h"
#include "platform/stopwatch.h"

namespace rastr {
namespace {

struct Worker {
  std::unique_ptr<ChildProcess> child;  // it goes on from one input to the next, with its cache
  std::optional<size_t> input;
  Stopwatch clock;
};

Outcome abandoned(const Input& input, const std::string& cause) {
  Outcome outcome;
  outcome.status = Status::error;
  outcome.error = describe({input.path}, cause);
  return outcome;
}

Outcome collect(Worker& worker, const Input& input) {
  if (const std::optional<std::string> answer = worker.child->take_answer()) {
    if (const std::optional<Outcome> outcome = unpack_outcome(*answer)) return *outcome;
  }
  const int signal = worker.child->stop();
  worker.child.reset();
  Outcome outcome = abandoned(
      input, signal == 0 ? "its process ended early" : "its process died: " + std::string(strsignal(signal)));
  outcome.measurements.out_of_memory = signal == SIGKILL;  // the out-of-memory killer sends this
  return outcome;
}

// Waits for an answer or the first deadline. Empty when no worker is busy.
std::vector<pollfd> wait_for_workers(const std::vector<Worker>& workers, double timeout_ms) {
  std::vector<pollfd> events;
  std::optional<double> longest_ms;
  for (const Worker& worker : workers) {
    events.push_back({worker.input ? worker.child->descriptor() : -1, POLLIN, 0});
    if (worker.input) longest_ms = std::max(longest_ms.value_or(0), worker.clock.milliseconds());
  }
  if (!longest_ms) return {};
  poll(events.data(), events.size(),
       static_cast<int>(std::clamp(std::ceil(timeout_ms - *longest_ms), 0.0, 1e9)));
  return events;
}

}  // namespace

void run_in_worker_processes(const std::vector<Input>& inputs, const std::vector<size_t>& chosen,
                             const WorkerOptions& options, const std::function<Outcome(size_t)>& attempt,
                             const std::function<void(size_t, const Outcome&)>& report) {
  const auto answer = [&](const std::string& request) {
    set_thread_count(options.threads_each);
    return pack_outcome(attempt(std::stoull(request)));
  };
  const double timeout_ms = options.timeout_seconds * 1000;
  std::vector<Worker> all(options.count);
  for (auto next = chosen.begin();;) {
    for (Worker& worker : all) {
      if (worker.input || next == chosen.end()) continue;
      if (!worker.child) worker.child = std::make_unique<ChildProcess>(answer);
      worker.input = *next++;
      worker.clock = Stopwatch();
      worker.child->ask(std::to_string(*worker.input));
    }
    const std::vector<pollfd> events = wait_for_workers(all, timeout_ms);
    if (events.empty()) return;
    // Timeouts are decided before any result is reported, since reporting can block and make other workers
    // look late.
    std::vector<std::pair<size_t, Outcome>> ended;
    for (size_t i = 0; i < all.size(); ++i) {
      Worker& worker = all[i];
      if (!worker.input || (events[i].revents == 0 && worker.clock.milliseconds() < timeout_ms)) continue;
      const size_t index = *worker.input;
      worker.input.reset();
      if (events[i].revents != 0) {
        ended.emplace_back(index, collect(worker, inputs[index]));
        continue;
      }
      worker.child.reset();
      const std::string seconds = shortest_text(options.timeout_seconds);
      ended.emplace_back(
          index, abandoned(inputs[index], "timed out after " + seconds + " s; --timeout raises the limit"));
    }
    for (const auto& [index, outcome] : ended) report(index, outcome);
  }
}

}  // namespace rastr
