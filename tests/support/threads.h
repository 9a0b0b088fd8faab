#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <set>
#include <thread>

#include "platform/parallel.h"

namespace rastr::testing {

// Sets the thread count until the end of its scope.
class ThreadCount {
 public:
  explicit ThreadCount(int threads) { set_thread_count(threads); }
  ~ThreadCount() { set_thread_count(before_); }
  ThreadCount(const ThreadCount&) = delete;
  ThreadCount& operator=(const ThreadCount&) = delete;

 private:
  int before_ = worker_count();
};

// Holds each thread that attends until so many have. That shows them to be at work together, on any number of
// cores.
class Meeting {
 public:
  explicit Meeting(size_t expected) : expected_(expected) {}

  void attend() {
    // Only a failing test waits this long.
    constexpr std::chrono::seconds patience(30);
    std::unique_lock lock(mutex_);
    if (abandoned_) return;
    threads_.insert(std::this_thread::get_id());
    arrival_.notify_all();
    if (!arrival_.wait_for(lock, patience, [&] { return threads_.size() >= expected_; })) abandoned_ = true;
  }

  // How many different threads came. Ask when they have left.
  size_t attendance() const { return threads_.size(); }

 private:
  size_t expected_;
  std::mutex mutex_;
  std::condition_variable arrival_;
  std::set<std::thread::id> threads_;
  bool abandoned_ = false;
};

// Runs a parallel loop that waits for `expected` threads, and returns how many took part.
inline size_t threads_that_join(size_t expected) {
  Meeting meeting(expected);
  parallel_for(4 * expected, [&](size_t /*index*/, int /*worker*/) { meeting.attend(); });
  return meeting.attendance();
}

}  // namespace rastr::testing
