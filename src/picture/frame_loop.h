#pragma once

#include <algorithm>
#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "image/image.h"
#include "platform/parallel.h"

namespace rastr {

// Makes the frames of a sequence side by side, a thread each, and takes the results in order. Only a few
// frames are under way at once, however slow the taker is.
template <class Result>
class FrameLoop {
 public:
  // Calls make(index) on any thread, and take(result) on one at a time. If they throw, the exception is that
  // of the earliest frame, and the frames before it have been taken. Without `side_by_side`, each frame has
  // all the threads, and so have the last few, which would leave most of them idle.
  template <class Make, class Take>
  void run(size_t count, bool side_by_side, const Make& make, const Take& take) {
    const auto workers = static_cast<size_t>(worker_count());
    window_ = 2 * workers;
    const auto step = [&](size_t index, int /*worker*/) {
      try {
        if (wait_for_room(index)) hand_in(index, make(index), take);
      } catch (...) {
        fail_at(index);
        throw;
      }
    };
    const size_t rest = count % workers;
    const size_t together = !side_by_side ? 0 : 2 * rest > workers ? count : count - rest;
    parallel_for(together, step);
    for (size_t index = together; index < count; ++index) step(index, 0);
  }

  // For a `make` that compares frames: passes its picture on to the next, and waits for that of the one
  // before. Null for the first frame, and when the one before has failed.
  std::shared_ptr<const Image> exchange_picture(size_t index, std::shared_ptr<const Image> picture) {
    std::unique_lock lock(mutex_);
    pictures_[index] = std::move(picture);
    changed_.notify_all();
    if (index == 0) return nullptr;
    changed_.wait(lock, [&] { return failed_ < index || pictures_.contains(index - 1); });
    return failed_ < index ? nullptr : pictures_.extract(index - 1).mapped();
  }

 private:
  bool wait_for_room(size_t index) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return failed_ < index || index < next_ + window_; });
    return index < failed_;
  }

  // Whoever brings the frame that is due takes it, and those after it that are ready.
  template <class Take>
  void hand_in(size_t index, Result result, const Take& take) {
    std::unique_lock lock(mutex_);
    ready_.emplace(index, std::move(result));
    while (next_ < failed_ && ready_.contains(next_)) {
      auto due = ready_.extract(next_);
      lock.unlock();
      take(due.mapped());
      due = {};
      lock.lock();
      ++next_;
      changed_.notify_all();
    }
  }

  void fail_at(size_t index) {
    const std::lock_guard lock(mutex_);
    failed_ = std::min(failed_, index);
    changed_.notify_all();
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  size_t window_ = 1;
  size_t next_ = 0;  // to be taken
  size_t failed_ = SIZE_MAX;
  std::map<size_t, Result> ready_;
  std::map<size_t, std::shared_ptr<const Image>> pictures_;
};

}  // namespace rastr
