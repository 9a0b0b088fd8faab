#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <mutex>

// Parallel loops on OpenMP's threads. Loops nest: a thread that has run out of work joins any inner loop that
// another thread is still running (work stealing), and the number of threads never grows.

namespace rastr {

// Sets how many threads the calling thread's parallel loops may use, the loops inside them included.
void set_thread_count(int threads);

// Keeps the calling thread's loops to `*allowance` threads, which another process may raise while they run.
// Null lifts the restriction.
void follow_thread_allowance(const std::atomic<int>* allowance);

// The most workers that a loop started here can get. Size each worker's scratch space by this.
int worker_count();

// How many it can expect while the loops around it keep other threads busy. Choose the size of tasks by this.
int likely_worker_count();

// Runs body(index, worker) for each index below `count`, handing indices out in order as workers come free.
// So a body may wait for a lower index, but never for a higher one. `worker` is below worker_count(), and is
// 0 on the calling thread. If bodies throw, the exception of the lowest index is rethrown, so that an error
// does not depend on the thread count.
void parallel_for(size_t count, const std::function<void(size_t index, int worker)>& body);

// Runs body(begin, end) over pieces of `grain` indices. The pieces do not depend on the thread count.
void parallel_ranges(size_t count, size_t grain, const std::function<void(size_t begin, size_t end)>& body);

// A mutex for long work that the first thread to need it does for all. A thread that waits for it joins the
// parallel loops that the holder starts. Unlock several in the reverse order of locking.
class CooperativeMutex {
 public:
  void lock();
  void unlock();

 private:
  std::mutex mutex_;
  const CooperativeMutex* outer_ = nullptr;  // the one that its holder locked before it
};

}  // namespace rastr
