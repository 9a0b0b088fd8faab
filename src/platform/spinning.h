#pragma once

#include <mutex>

// Going to sleep and being woken takes longer than most waits between threads do, so a thread spins first.

namespace rastr {

// About half a millisecond, which covers the gaps between a frame's parallel loops.
inline constexpr int usual_spin_count = 20000;

// How often to look before sleeping. It follows GOMP_SPINCOUNT and OMP_WAIT_POLICY, as OpenMP's own waits do.
int spin_count();

// Returns false if `is_done` is still false after so many looks.
template <class Predicate>
bool spin_until(int looks, const Predicate& is_done) {
  for (; !is_done(); --looks) {
    if (looks <= 0) return false;
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    asm volatile("yield");
#endif
  }
  return true;
}

// For a mutex that many threads hold, each for a few instructions.
inline std::unique_lock<std::mutex> lock_briefly(std::mutex& mutex) {
  constexpr int looks = 100;
  if (!spin_until(looks, [&] { return mutex.try_lock(); })) mutex.lock();
  return {mutex, std::adopt_lock};
}

}  // namespace rastr
