#include "platform/parallel.h"

#include <omp.h>
#include <strings.h>

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <exception>
#include <utility>
#include <vector>

#include "platform/cpu_claims.h"
#include "platform/number_text.h"
#include "platform/spinning.h"

// An outermost loop opens an OpenMP region, whose threads are its team. An inner loop opens none: its caller
// lists it with the team and starts on it, and idle threads join in. OpenMP's tasks do not serve here. In
// libgomp each takes the team's lock even when no thread is idle, and a thread that waits for its tasks can't
// help with the tasks that they start.

namespace rastr {
namespace {

struct Loop;

struct Team {
  int size;
  int worker_count;
  const std::atomic<int>* allowance;
  std::mutex mutex{};
  std::vector<Loop*> inner_loops{};
  std::atomic<size_t> inner_loop_count = 0;

  bool may_grow() const { return allowance != nullptr && std::min<int>(*allowance, worker_count) > size; }
};

struct Loop {
  size_t count;
  const std::function<void(size_t, int)>& body;
  Team* team;
  const Loop* outer;
  const CooperativeMutex* held;  // the last that its caller locked
  int caller = 0;                // a thread's number in the team
  std::atomic<size_t> next = 0;
  std::atomic<int> workers = 0;
  size_t failed_index = SIZE_MAX;
  std::exception_ptr failure{};
};

thread_local const Loop* current_loop = nullptr;
thread_local const CooperativeMutex* held_mutex = nullptr;
thread_local const std::atomic<int>* thread_allowance = nullptr;

// An event count: it changes whenever a waiting thread may have something to do, or may stop waiting.
alignas(128) std::atomic<unsigned> events = 0;
alignas(128) std::atomic<int> waiting_threads = 0;

int core_count() {
  static const int cores = omp_get_num_procs();
  return cores;
}

void wake_waiting_threads() {
  if (waiting_threads == 0) return;
  ++events;
  events.notify_all();
}

void wait_for_event(unsigned last_seen, const Team& team) {
  // With more threads than cores, a spinning thread may keep the one that it waits for from running.
  const int looks = team.size > core_count() ? 0 : spin_count();
  if (!spin_until(looks, [&] { return events != last_seen; })) events.wait(last_seen);
}

int allowed_threads() {
  const int most = omp_get_max_threads();
  return thread_allowance != nullptr ? std::clamp<int>(*thread_allowance, 1, most) : most;
}

// Runs indices until none is left. An outermost loop also stops, to start again with a larger team.
void work_on(Loop& loop) {
  const Team& team = *loop.team;
  const int worker = (omp_get_thread_num() - loop.caller + team.size) % team.size;
  const Loop* const before = std::exchange(current_loop, &loop);
  while (loop.outer != nullptr || !team.may_grow()) {
    const size_t index = loop.next++;
    if (index >= loop.count) break;
    // An exception that left the region would abort the process.
    try {
      loop.body(index, worker);
    } catch (...) {
      loop.next = loop.count;
#pragma omp critical(rastr_parallel_failure)
      if (index < loop.failed_index) {
        loop.failed_index = index;
        loop.failure = std::current_exception();
      }
    }
  }
  current_loop = before;
}

// The loop may be gone as soon as this is called.
void leave(Loop& loop) {
  if (--loop.workers == 0) wake_waiting_threads();
}

// Joins the loop with the fewest workers, of those that have indices left and lie in one that `is_awaited`.
template <class IsAwaited>
Loop* join_inner_loop(Team& team, const IsAwaited& is_awaited) {
  if (team.inner_loop_count == 0) return nullptr;
  const auto lock = lock_briefly(team.mutex);
  Loop* chosen = nullptr;
  for (Loop* loop : team.inner_loops) {
    if (loop->next >= loop->count || (chosen != nullptr && chosen->workers <= loop->workers)) continue;
    const Loop* around = loop;
    while (around != nullptr && !is_awaited(*around)) around = around->outer;
    if (around != nullptr) chosen = loop;
  }
  if (chosen != nullptr) ++chosen->workers;
  return chosen;
}

// A thread helps only with the work that it waits for (leapfrogging: Wagner and Calder, 1993). Other work
// could need a lock that the thread holds, or keep it long after its wait is over.
template <class IsOver, class IsAwaited>
void help_until(Team& team, const IsOver& is_over, const IsAwaited& is_awaited) {
  if (is_over()) return;
  ++waiting_threads;
  for (unsigned seen = events; !is_over(); seen = events) {
    if (Loop* loop = join_inner_loop(team, is_awaited)) {
      work_on(*loop);
      leave(*loop);
    } else {
      wait_for_event(seen, team);
    }
  }
  --waiting_threads;
}

void help_until_finished(const Loop& loop) {
  help_until(
      *loop.team, [&] { return loop.workers == 0; }, [&](const Loop& other) { return &other == &loop; });
}

void run_inner_loop(Loop& loop) {
  Team& team = *loop.team;
  loop.caller = omp_get_thread_num();
  loop.workers = 1;
  {
    const auto lock = lock_briefly(team.mutex);
    team.inner_loops.push_back(&loop);
    ++team.inner_loop_count;
  }
  wake_waiting_threads();
  work_on(loop);
  {
    const auto lock = lock_briefly(team.mutex);
    std::erase(team.inner_loops, &loop);
    --team.inner_loop_count;
  }
  --loop.workers;
  help_until_finished(loop);
}

void run_outermost_loop(Loop& loop) {
  while (loop.next < loop.count) {
    const int threads = allowed_threads();
    if (threads == 1) {
      loop.body(loop.next++, 0);
      continue;
    }
    Team team{threads, omp_get_max_threads(), thread_allowance};
    loop.team = &team;
    CpuClaims cpus;
    cpus.claim_one();
#pragma omp parallel num_threads(threads)
    {
      if (omp_get_thread_num() != 0 && threads <= core_count()) cpus.claim_one();
      ++loop.workers;
      work_on(loop);
      leave(loop);
      help_until_finished(loop);
    }
    loop.team = nullptr;
  }
}

}  // namespace

int spin_count() {
  static const int count = [] {
    if (const char* given = std::getenv("GOMP_SPINCOUNT")) {
      if (const std::optional<int64_t> number = integer_from_text(given))
        return static_cast<int>(std::clamp<int64_t>(*number, 0, INT_MAX));
    }
    const char* policy = std::getenv("OMP_WAIT_POLICY");
    if (policy == nullptr) return usual_spin_count;
    return strcasecmp(policy, "active") == 0 ? INT_MAX : 0;
  }();
  return count;
}

void set_thread_count(int threads) {
  omp_set_num_threads(threads);
}

void follow_thread_allowance(const std::atomic<int>* allowance) {
  thread_allowance = allowance;
}

int worker_count() {
  return current_loop != nullptr ? current_loop->team->worker_count : omp_get_max_threads();
}

int likely_worker_count() {
  if (current_loop == nullptr) return allowed_threads();
  auto threads = static_cast<size_t>(current_loop->team->size);
  for (const Loop* loop = current_loop; loop != nullptr; loop = loop->outer) {
    const size_t unfinished = loop->count - std::min<size_t>(loop->next, loop->count) + loop->workers;
    threads = (threads + unfinished - 1) / unfinished;
  }
  return static_cast<int>(threads);
}

void parallel_for(size_t count, const std::function<void(size_t, int)>& body) {
  if (count <= 1) {
    if (count == 1) body(0, 0);
    return;
  }
  Loop loop{count, body, current_loop != nullptr ? current_loop->team : nullptr, current_loop, held_mutex};
  current_loop != nullptr ? run_inner_loop(loop) : run_outermost_loop(loop);
  if (loop.failure) std::rethrow_exception(loop.failure);
}

void parallel_ranges(size_t count, size_t grain, const std::function<void(size_t, size_t)>& body) {
  parallel_for((count + grain - 1) / grain, [&](size_t piece, int /*worker*/) {
    body(piece * grain, std::min(count, (piece + 1) * grain));
  });
}

void CooperativeMutex::lock() {
  const auto is_under_this = [this](const Loop& loop) {
    const CooperativeMutex* held = loop.held;
    while (held != nullptr && held != this) held = held->outer_;
    return held == this;
  };
  if (current_loop == nullptr) {
    mutex_.lock();
  } else {
    help_until(
        *current_loop->team, [&] { return mutex_.try_lock(); }, is_under_this);
  }
  outer_ = std::exchange(held_mutex, this);
}

void CooperativeMutex::unlock() {
  held_mutex = outer_;
  mutex_.unlock();
  // A waiting thread that has just failed to lock must be seen here.
  std::atomic_thread_fence(std::memory_order_seq_cst);
  wake_waiting_threads();
}

}  // namespace rastr
