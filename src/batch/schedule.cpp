#include "batch/schedule.h"

#include <algorithm>
#include <bit>

#include "platform/path_text.h"

namespace rastr {
namespace {

uint64_t expected_bytes(const Input& input) {
  constexpr uint64_t for_any_picture = 8 << 20;
  constexpr uint64_t largest_file = uint64_t{1} << 48;  // keeps the product in range
  const bool is_archive = has_extension(input.path, ".3mf") || has_extension(input.path, ".zip") ||
                          has_extension(input.path, ".gz");
  return for_any_picture + std::min(input.bytes, largest_file) * (is_archive ? 24 : 6);
}

}  // namespace

Schedule::Schedule(const std::vector<Input>& inputs, const std::vector<size_t>& chosen,
                   const ScheduleOptions& options)
    : inputs_(inputs), options_(options), max_at_once_(std::min<uint64_t>(options.threads, chosen.size())) {
  for (const size_t index : chosen) add(index, expected_bytes(inputs[index]));
}

// Powers of two keep the rounds few.
void Schedule::add(size_t index, uint64_t needed_bytes) {
  const uint64_t fitting = std::max<uint64_t>(options_.memory_budget / needed_bytes, 1);
  waiting_[fitting >= max_at_once_ ? max_at_once_ : std::bit_floor(fitting)].push_back(index);
}

std::optional<Round> Schedule::next_round() {
  if (waiting_.empty()) return std::nullopt;
  auto first = waiting_.extract(waiting_.begin());
  const auto concurrency = static_cast<int>(std::min<uint64_t>(first.key(), first.mapped().size()));
  Round round{std::move(first.mapped()), concurrency};
  std::ranges::sort(round.inputs);
  if (concurrency > 1) move_largest_files(round);
  return round;
}

// A file that is more than one thread's share of the round starts first, so that others have work while the
// serial parts of its reading run. Under a timeout it starts last, when the other threads are about to come
// free for it.
void Schedule::move_largest_files(Round& round) const {
  const auto size_of = [&](size_t index) { return static_cast<double>(expected_bytes(inputs_[index])); };
  double total = 0;
  for (const size_t index : round.inputs) total += size_of(index);
  std::stable_partition(round.inputs.begin(), round.inputs.end(), [&](size_t index) {
    const bool is_large = size_of(index) * round.concurrency > total;
    return is_large != options_.has_timeout;
  });
}

}  // namespace rastr
