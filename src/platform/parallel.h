#pragma once

#include <cstddef>
#include <functional>

namespace rastr {

// Sets how many threads the calling thread's parallel loops use.
void set_thread_count(int threads);

// How many workers a loop started here would get: 1 inside another parallel loop.
int worker_count();

// Runs body(index, worker) for each index below `count`, handing indices out in order as workers come free.
// `worker` is below worker_count(). If bodies throw, the exception of the lowest index is rethrown, so that
// an error does not depend on the thread count. A loop of one index leaves the threads to the loops inside
// it.
void parallel_for(size_t count, const std::function<void(size_t index, int worker)>& body);

// Runs body(begin, end) over pieces of `grain` indices. The pieces do not depend on the thread count.
void parallel_ranges(size_t count, size_t grain, const std::function<void(size_t begin, size_t end)>& body);

}  // namespace rastr
