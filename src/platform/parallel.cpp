#include "platform/parallel.h"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <exception>

namespace rastr {

void set_thread_count(int threads) {
  omp_set_num_threads(threads);
}

int worker_count() {
  return omp_in_parallel() != 0 ? 1 : omp_get_max_threads();
}

void parallel_for(size_t count, const std::function<void(size_t, int)>& body) {
  if (count <= 1 || worker_count() == 1) {
    for (size_t index = 0; index < count; ++index) body(index, 0);
    return;
  }
  std::atomic<size_t> next = 0;
  size_t failed_index = count;
  std::exception_ptr failure;
#pragma omp parallel
  for (size_t index = next++; index < count; index = next++) {
    // An exception that left the region would abort the process.
    try {
      body(index, omp_get_thread_num());
    } catch (...) {
      next = count;
#pragma omp critical(rastr_parallel_failure)
      if (index < failed_index) {
        failed_index = index;
        failure = std::current_exception();
      }
    }
  }
  if (failure) std::rethrow_exception(failure);
}

void parallel_ranges(size_t count, size_t grain, const std::function<void(size_t, size_t)>& body) {
  parallel_for((count + grain - 1) / grain, [&](size_t piece, int /*worker*/) {
    body(piece * grain, std::min(count, (piece + 1) * grain));
  });
}

}  // namespace rastr
