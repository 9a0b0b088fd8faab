#include "batch/timed_lanes.h"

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

struct Lane {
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

Outcome collect(Lane& lane, const Input& input) {
  if (const std::optional<std::string> answer = lane.child->take_answer()) {
    if (const std::optional<Outcome> outcome = unpack_outcome(*answer)) return *outcome;
  }
  const int signal = lane.child->stop();
  lane.child.reset();
  Outcome outcome = abandoned(
      input, signal == 0 ? "its process ended early" : "its process died: " + std::string(strsignal(signal)));
  outcome.figures.out_of_memory = signal == SIGKILL;  // the kernel's way of saying so
  return outcome;
}

// Waits for an answer or the first deadline. Empty when no lane is busy.
std::vector<pollfd> wait_for_lanes(const std::vector<Lane>& lanes, double timeout_ms) {
  std::vector<pollfd> events;
  std::optional<double> longest_ms;
  for (const Lane& lane : lanes) {
    events.push_back({lane.input ? lane.child->descriptor() : -1, POLLIN, 0});
    if (lane.input) longest_ms = std::max(longest_ms.value_or(0), lane.clock.milliseconds());
  }
  if (!longest_ms) return {};
  poll(events.data(), events.size(),
       static_cast<int>(std::clamp(std::ceil(timeout_ms - *longest_ms), 0.0, 1e9)));
  return events;
}

}  // namespace

void run_in_timed_lanes(const std::vector<Input>& inputs, const std::vector<size_t>& chosen,
                        const Lanes& lanes, const std::function<Outcome(size_t)>& attempt,
                        const std::function<void(size_t, const Outcome&)>& report) {
  const auto answer = [&](const std::string& request) {
    set_thread_count(lanes.threads_each);
    return pack_outcome(attempt(std::stoull(request)));
  };
  const double timeout_ms = lanes.timeout_seconds * 1000;
  std::vector<Lane> all(lanes.count);
  for (auto next = chosen.begin();;) {
    for (Lane& lane : all) {
      if (lane.input || next == chosen.end()) continue;
      if (!lane.child) lane.child = std::make_unique<ChildProcess>(answer);
      lane.input = *next++;
      lane.clock = Stopwatch();
      lane.child->ask(std::to_string(*lane.input));
    }
    const std::vector<pollfd> events = wait_for_lanes(all, timeout_ms);
    if (events.empty()) return;
    // Reporting can block, so who is late is settled before it: the others may answer in the meantime.
    std::vector<std::pair<size_t, Outcome>> ended;
    for (size_t i = 0; i < all.size(); ++i) {
      Lane& lane = all[i];
      if (!lane.input || (events[i].revents == 0 && lane.clock.milliseconds() < timeout_ms)) continue;
      const size_t index = *lane.input;
      lane.input.reset();
      if (events[i].revents != 0) {
        ended.emplace_back(index, collect(lane, inputs[index]));
        continue;
      }
      lane.child.reset();
      const std::string seconds = shortest_text(lanes.timeout_seconds);
      ended.emplace_back(
          index, abandoned(inputs[index], "timed out after " + seconds + " s; --timeout raises the limit"));
    }
    for (const auto& [index, outcome] : ended) report(index, outcome);
  }
}

}  // namespace rastr
