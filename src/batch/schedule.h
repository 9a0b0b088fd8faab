#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "picture/input.h"

namespace rastr {

// Inputs of which a fixed number run at once, and share the memory budget equally.
struct Round {
  std::vector<size_t> inputs;  // indices, in the order to start them in
  int concurrency = 1;
};

struct ScheduleOptions {
  int threads = 1;
  uint64_t memory_budget = UINT64_MAX;
  bool has_timeout = false;
};

// Sorts inputs into rounds by the memory that they need. The first has an input on each thread, and the later
// ones have ever fewer at once. Time needs no planning, since idle threads join whatever is running.
class Schedule {
 public:
  // The need of each of the `chosen` is guessed from its file's size. `inputs` must outlive the schedule.
  Schedule(const std::vector<Input>& inputs, const std::vector<size_t>& chosen,
           const ScheduleOptions& options);

  // For an input that has turned out to need more than its round could give it.
  void add(size_t index, uint64_t needed_bytes);

  std::optional<Round> next_round();

 private:
  void move_largest_files(Round& round) const;

  const std::vector<Input>& inputs_;
  ScheduleOptions options_;
  uint64_t max_at_once_;
  std::map<uint64_t, std::vector<size_t>, std::greater<>> waiting_;  // by how many of them fit at once
};

}  // namespace rastr
