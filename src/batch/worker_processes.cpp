#include "batch/worker_processes.h"

#include <poll.h>
#include <sys/mman.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <csignal>
#include <cstring>
#include <memory>

#include "platform/child_process.h"
#include "platform/error.h"
#include "platform/number_text.h"
#include "platform/parallel.h"
#include "platform/stopwatch.h"

namespace rastr {
namespace {

// A number that forked children see change.
class SharedCount {
 public:
  SharedCount() {
    void* memory = mmap(nullptr, sizeof *count_, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) throw std::bad_alloc();
    count_ = new (memory) std::atomic<int>(0);
  }
  ~SharedCount() { munmap(count_, sizeof *count_); }
  SharedCount(const SharedCount&) = delete;
  SharedCount& operator=(const SharedCount&) = delete;

  std::atomic<int>& operator*() const { return *count_; }

 private:
  std::atomic<int>* count_ = nullptr;
};

struct Worker {
  SharedCount threads;                  // that it may use
  std::unique_ptr<ChildProcess> child;  // it goes on from one input to the next, with its cache
  std::optional<size_t> input;
  Stopwatch clock;
};

// Gives each thread that no busy worker has to the one that has the fewest.
void share_out_threads(std::vector<Worker>& workers, int threads) {
  std::vector<std::atomic<int>*> shares;
  for (Worker& worker : workers) {
    if (!worker.input) continue;
    shares.push_back(&*worker.threads);
    threads -= *worker.threads;
  }
  for (; threads > 0 && !shares.empty(); --threads)
    ++*std::ranges::min(shares, {}, [](const std::atomic<int>* share) { return share->load(); });
}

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
  Outcome outcome = abandoned(input, signal == 0 ? "its process exited without a result"
                                                 : "its process died: " + std::string(strsignal(signal)));
  if (signal == SIGKILL) outcome.measurements.needed_bytes = UINT64_MAX;  // the out-of-memory killer sends it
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

// Frees the workers that have answered, died or run out of time, and returns what became of their inputs.
std::vector<std::pair<size_t, Outcome>> collect_ended(std::vector<Worker>& workers,
                                                      const std::vector<pollfd>& events,
                                                      const std::vector<Input>& inputs,
                                                      double timeout_seconds) {
  std::vector<std::pair<size_t, Outcome>> ended;
  for (size_t i = 0; i < workers.size(); ++i) {
    Worker& worker = workers[i];
    const bool has_news = events[i].revents != 0;
    if (!worker.input || (!has_news && worker.clock.milliseconds() < timeout_seconds * 1000)) continue;
    const size_t index = *worker.input;
    worker.input.reset();
    if (has_news) {
      ended.emplace_back(index, collect(worker, inputs[index]));
    } else {
      worker.child.reset();
      ended.emplace_back(index, abandoned(inputs[index], "timed out after " + shortest_text(timeout_seconds) +
                                                             " s; --timeout raises the limit"));
    }
  }
  return ended;
}

}  // namespace

void run_in_worker_processes(const std::vector<Input>& inputs, const Round& round,
                             const BatchOptions& options, const AttemptInput& attempt,
                             const ReportInput& report) {
  const auto start = [&](Worker& worker, size_t index) {
    if (!worker.child) {
      worker.child = std::make_unique<ChildProcess>([&](const std::string& request) {
        set_thread_count(options.threads);
        follow_thread_allowance(&*worker.threads);
        return pack_outcome(attempt(std::stoull(request)));
      });
    }
    worker.input = index;
    worker.clock = Stopwatch();
    worker.child->ask(std::to_string(index));
  };
  std::vector<Worker> workers(round.concurrency);
  for (Worker& worker : workers) *worker.threads = options.threads / round.concurrency;
  for (auto next = round.inputs.begin();;) {
    for (Worker& worker : workers) {
      if (!worker.input && next != round.inputs.end()) start(worker, *next++);
    }
    share_out_threads(workers, options.threads);
    const std::vector<pollfd> events = wait_for_workers(workers, options.timeout_seconds * 1000);
    if (events.empty()) return;
    // Timeouts are decided before any result is reported, since reporting can block and make other workers
    // look late.
    for (const auto& [index, outcome] : collect_ended(workers, events, inputs, options.timeout_seconds))
      report(index, outcome);
  }
}

}  // namespace rastr
