#pragma once

#include <cstdint>
#include <vector>

#include "batch/inputs.h"

namespace rastr {

// Indices of inputs, each list in the inputs' order.
struct Schedule {
  std::vector<size_t> together;  // side by side, a thread each
  std::vector<size_t> alone;     // afterwards, one at a time on every thread
};

// An input goes alone when it would overrun a thread's share of the memory, or would keep the others waiting.
Schedule make_schedule(const std::vector<Input>& inputs, std::vector<size_t> chosen, int threads,
                       uint64_t memory_budget);

}  // namespace rastr
