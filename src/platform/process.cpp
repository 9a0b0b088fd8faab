#include "platform/process.h"

#include <fcntl.h>
#include <malloc.h>
#include <omp.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "platform/buffer.h"
#include "platform/cleanup.h"
#include "platform/resources.h"
#include "platform/spinning.h"

namespace rastr {
namespace {

#ifdef __GLIBC__
constexpr int megabyte = 1 << 20;

// Grows the heap once, by more than a thumbnail needs. An untouched padding block aligns later allocations to
// a huge page.
void put_heap_on_huge_pages() {
  constexpr int room = 48 * megabyte;
  mallopt(M_TOP_PAD, room);
  static char* volatile filler = nullptr;
  filler = static_cast<char*>(std::malloc(megabyte / 4));
  const auto start = reinterpret_cast<uintptr_t>(filler);
  const auto end = reinterpret_cast<uintptr_t>(sbrk(0));
  if (end - start < room || end - start > 2 * uintptr_t{room}) return;  // another allocator is in use
  const uintptr_t skipped = huge_page - start % huge_page;
  if (madvise(filler + skipped, end - start - skipped, MADV_HUGEPAGE) != 0) return;
  filler = static_cast<char*>(std::realloc(filler, skipped));
}
#endif

constexpr size_t stack_in_use = size_t{1} << 20;

[[gnu::noinline]] void touch_stack() {
  std::array<volatile char, stack_in_use> frame;
  frame[0] = 0;
}

}  // namespace

// OpenMP's default of 8 ms would keep a core busy for the rest of a thumbnail.
void choose_spin_time() {
  if (std::getenv("OMP_WAIT_POLICY") == nullptr)
    setenv("GOMP_SPINCOUNT", std::to_string(usual_spin_count).c_str(), 0);
}

void tune_allocator() {
#ifdef __GLIBC__
  if (address_space_limit()) {
    mallopt(M_ARENA_MAX, 1);  // each further arena reserves 64 MB
    return;
  }
  mallopt(M_MMAP_THRESHOLD, 16 * megabyte);
  mallopt(M_TRIM_THRESHOLD, 64 * megabyte);
  put_heap_on_huge_pages();
  mallopt(M_TOP_PAD, 32 * megabyte);
  // Further malloc arenas start on small pages. With few threads, their page faults cost more than sharing
  // one lock.
  if (omp_get_num_procs() <= 8) mallopt(M_ARENA_MAX, 1);
#endif
}

void reserve_stack() {
  rlimit stack{};
  if (!address_space_limit() || getrlimit(RLIMIT_STACK, &stack) != 0 || stack.rlim_cur < 2 * stack_in_use)
    return;
  void* room = mmap(nullptr, 2 * stack_in_use, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (room == MAP_FAILED) return;
  munmap(room, 2 * stack_in_use);
  touch_stack();
}

void handle_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  clean_up_on_signals();
}

void hold_standard_descriptors() {
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // Read-only, so that writing to it still fails.
    if (fcntl(descriptor, F_GETFD) < 0) open("/dev/null", O_RDONLY);
  }
}

// Thread stacks may use a quarter of the address space.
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
