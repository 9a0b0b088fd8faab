#include "batch/schedule.h"

#include <algorithm>

#include "platform/path_text.h"

namespace rastr {
namespace {

// Estimates the memory from the file's name and size. It also serves as an estimate of the time.
double expected_bytes(const Input& input) {
  constexpr double for_any_picture = 8 << 20;
  const bool is_archive = has_extension(input.path, ".3mf") || has_extension(input.path, ".zip") ||
                          has_extension(input.path, ".gz");
  return for_any_picture + static_cast<double>(input.bytes) * (is_archive ? 24 : 6);
}

}  // namespace

Schedule make_schedule(const std::vector<Input>& inputs, std::vector<size_t> chosen, int threads,
                       uint64_t memory_budget) {
  if (threads == 1) return {{}, std::move(chosen)};
  std::vector<double> costs(inputs.size());
  double remaining = 0;
  for (const size_t index : chosen) {
    costs[index] = expected_bytes(inputs[index]);
    remaining += costs[index];
  }
  std::stable_sort(chosen.begin(), chosen.end(), [&](size_t a, size_t b) { return costs[a] > costs[b]; });

  auto first_small = chosen.begin();
  for (; first_small != chosen.end(); ++first_small) {
    const double cost = costs[*first_small];
    if (cost * threads <= std::min(remaining, static_cast<double>(memory_budget))) break;
    remaining -= cost;
  }
  Schedule schedule{{first_small, chosen.end()}, {chosen.begin(), first_small}};
  std::sort(schedule.together.begin(), schedule.together.end());
  std::sort(schedule.alone.begin(), schedule.alone.end());
  return schedule;
}

}  // namespace rastr
