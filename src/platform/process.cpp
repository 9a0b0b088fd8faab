#include "platform/process.h"

#include <fcntl.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>

#include "platform/drafts.h"
#include "platform/resources.h"

namespace rastr {

// About half a millisecond: that bridges the gaps between a frame's loops, where the default of 8 ms would
// burn a core all through the rest of a thumbnail.
void choose_spin_time() {
  if (std::getenv("OMP_WAIT_POLICY") == nullptr) setenv("GOMP_SPINCOUNT", "20000", 0);
}

void tune_allocator() {
#ifdef __GLIBC__
  constexpr int megabyte = 1 << 20;
  if (address_space_limit()) {
    mallopt(M_ARENA_MAX, 1);  // each further arena reserves 64 MB
    return;
  }
  mallopt(M_MMAP_THRESHOLD, 16 * megabyte);
  mallopt(M_TRIM_THRESHOLD, 64 * megabyte);
  mallopt(M_TOP_PAD, 4 * megabyte);
#endif
}

void handle_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  remove_drafts_on_signals();
}

void hold_standard_descriptors() {
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // Read-only, so that writing to it still fails.
    if (fcntl(descriptor, F_GETFD) < 0) open("/dev/null", O_RDONLY);
  }
}

// Stacks may have a quarter of it.
int affordable_threads(int threads) {
  const std::optional<uint64_t> limit = address_space_limit();
  if (!limit) return threads;
  constexpr uint64_t usual_stack = uint64_t{8} << 20;
  rlimit stack{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_STACK, &stack);
  const uint64_t stack_bytes = stack.rlim_cur == RLIM_INFINITY ? usual_stack : stack.rlim_cur;
  return static_cast<int>(std::clamp<uint64_t>(*limit / 4 / stack_bytes, 1, threads));
}

}  // namespace rastr
