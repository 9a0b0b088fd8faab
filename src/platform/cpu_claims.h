#pragma once

#include <array>
#include <atomic>
#include <cstdint>

namespace rastr {

// The CPUs that a team's threads run on. Linux may start or wake a thread on the CPU of the one that woke it,
// most of all in a virtual machine, and takes longer than a thumbnail to part them. Binding threads would
// cure that, but processes that run concurrently would then all choose the same CPUs.
class CpuClaims {
 public:
  // If another thread has claimed the caller's CPU, the caller moves to one that is unclaimed, if it may use
  // any. It stays free to run anywhere that it could before.
  void claim_one();

 private:
  static constexpr int max_cpus = 1024;

  bool is_claimed(int cpu) const { return (claimed_[cpu / 64] >> cpu % 64 & 1) != 0; }
  // Returns false if it was claimed already.
  bool claim(int cpu);

  std::array<std::atomic<uint64_t>, max_cpus / 64> claimed_{};
};

}  // namespace rastr
