#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "platform/parallel.h"
#include "platform/spinning.h"

namespace rastr {

// The steps that each item of a pipeline goes through, such as a strip of a picture or a frame of a film.
// They run on any thread. All but `make` and `take` may be left out.
template <class Item>
struct PipelineStages {
  // Gets a new Item, or one that an earlier index has finished with. Other threads wait, so it must be quick.
  std::function<void(size_t index, Item&)> start{};
  // One item at a time, in order, as from a stream. Only for items of one part.
  std::function<void(Item&)> fetch{};
  // The parts of an item are made concurrently. `worker` is as in parallel_for().
  size_t parts = 1;
  std::function<void(size_t index, size_t part, int worker, Item&)> make{};
  std::function<void(Item&)> join_parts{};
  // Runs once the item before is whole too. That is null for the first, and may be in a later step meanwhile.
  std::function<void(Item&, const Item* previous)> encode{};
  // One item at a time, in order.
  std::function<void(Item&)> take{};
};

// Takes items through their stages with no barrier between: the thread that completes what a step needs runs
// that step. At most `window` items are under way at once, however slow `take` is. If steps throw, the
// exception is that of the earliest item, and the items before it have been taken.
template <class Item>
class Pipeline {
 public:
  Pipeline(PipelineStages<Item> stages, size_t window) : stages_(std::move(stages)), window_(window) {}

  void run(size_t count) && {
    places_.resize(std::min(window_, count) + 1);
    const auto step = [this](size_t number, int worker) {
      const size_t index = number / stages_.parts;
      attempt(index, [&] { make_part(index, number % stages_.parts, worker); });
    };
    if (stages_.fetch) {  // threads beyond the window would be woken for each item, and in vain
      std::atomic<size_t> next = 0;
      parallel_for(std::min(window_, count), [&](size_t /*thread*/, int worker) {
        for (size_t index = next++; index < count; index = next++) step(index, worker);
      });
    } else if (window_ * stages_.parts > 1) {
      parallel_for(count * stages_.parts, step);
    } else {  // the threads are left to the loops inside the steps
      for (size_t index = 0; index < count && !failure_; ++index) step(index, 0);
    }
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  enum class Progress { started, made, encoded };
  struct Place {
    size_t index = SIZE_MAX;
    Item* item = nullptr;
    size_t parts_left = 0;
    Progress progress = Progress::started;
  };

  Place& place_of(size_t index) { return places_[index % places_.size()]; }

  bool has_reached(size_t index, Progress progress) {
    return place_of(index).index == index && place_of(index).progress >= progress;
  }

  template <class Step>
  void attempt(size_t index, const Step& step) {
    try {
      step();
    } catch (...) {
      const std::lock_guard lock(mutex_);
      if (index >= failed_index_) return;
      failed_index_ = index;
      failure_ = std::current_exception();
      room_.notify_all();
    }
  }

  // Null when this item or an earlier one has failed.
  Place* wait_for_room(size_t index) {
    const auto is_over = [&] {
      return index >= failed_index_ || (index < taken_ + window_ && (!stages_.fetch || index == fetched_));
    };
    spin_until(spin_count(), is_over);
    auto lock = lock_briefly(mutex_);
    room_.wait(lock, is_over);
    if (index >= failed_index_) return nullptr;
    Place& place = place_of(index);
    if (place.index == index) return &place;
    // The item that was freed last is the likeliest to be in a cache.
    if (free_items_.empty()) free_items_.push_back(&items_.emplace_back());
    if (stages_.start) stages_.start(index, *free_items_.back());
    place = {index, free_items_.back(), stages_.parts};
    free_items_.pop_back();
    return &place;
  }

  void make_part(size_t index, size_t part, int worker) {
    Place* const place = wait_for_room(index);
    if (place == nullptr) return;
    if (stages_.fetch) {
      stages_.fetch(*place->item);
      const auto lock = lock_briefly(mutex_);
      ++fetched_;
      room_.notify_all();
    }
    stages_.make(index, part, worker, *place->item);
    if (const auto lock = lock_briefly(mutex_); --place->parts_left > 0) return;
    if (stages_.join_parts) stages_.join_parts(*place->item);
    encode_around(index);
    take_what_is_due();
  }

  // This item may be the last that its own encoding waits for, and that of the next.
  void encode_around(size_t index) {
    std::array<size_t, 2> ready{};
    size_t ready_count = 0;
    {
      const auto lock = lock_briefly(mutex_);
      place_of(index).progress = stages_.encode ? Progress::made : Progress::encoded;
      if (!stages_.encode) return;
      if (index == 0 || has_reached(index - 1, Progress::made)) ready[ready_count++] = index;
      if (has_reached(index + 1, Progress::made)) ready[ready_count++] = index + 1;
    }
    parallel_for(ready_count,
                 [&](size_t i, int /*worker*/) { attempt(ready[i], [&] { encode(ready[i]); }); });
  }

  void encode(size_t index) {
    stages_.encode(*place_of(index).item, index > 0 ? place_of(index - 1).item : nullptr);
    const auto lock = lock_briefly(mutex_);
    place_of(index).progress = Progress::encoded;
  }

  void take_what_is_due() {
    auto lock = lock_briefly(mutex_);
    while (!taking_ && taken_ < failed_index_ && has_reached(taken_, Progress::encoded)) {
      const size_t index = taken_;
      taking_ = true;
      lock.unlock();
      attempt(index, [&] { stages_.take(*place_of(index).item); });
      lock = lock_briefly(mutex_);
      taking_ = false;
      ++taken_;
      room_.notify_all();
      const size_t kept = stages_.encode ? 1 : 0;  // for the encoding of the next
      if (index >= kept) free_items_.push_back(place_of(index - kept).item);
    }
  }

  PipelineStages<Item> stages_;
  size_t window_;
  std::mutex mutex_;
  std::condition_variable room_;
  std::vector<Place> places_;  // a ring: the window, and the item before it
  std::deque<Item> items_;
  std::vector<Item*> free_items_;
  // These change under the mutex, and are atomic for the threads that spin.
  std::atomic<size_t> fetched_ = 0;
  std::atomic<size_t> taken_ = 0;
  std::atomic<size_t> failed_index_ = SIZE_MAX;
  bool taking_ = false;
  std::exception_ptr failure_;
};

// The simplest pipeline: calls make(index) concurrently, and take(its result) in order.
template <class Make, class Take>
void parallel_in_order(size_t count, size_t window, const Make& make, const Take& take) {
  using Result = std::optional<decltype(make(size_t{0}))>;
  Pipeline<Result>(
      {.make = [&](size_t index, size_t /*part*/, int /*worker*/, Result& result) { result = make(index); },
       .take =
           [&](Result& result) {
             take(*result);
             result.reset();
           }},
      window)
      .run(count);
}

}  // namespace rastr
