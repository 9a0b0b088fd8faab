#include <cstdlib>

#include "cli/commands.h"
#include "platform/cleanup.h"
#include "platform/process.h"

namespace {

// The OpenMP library is linked in, and reads its settings in a constructor that runs after this one.
[[gnu::constructor(101)]] void before_openmp() {
  rastr::choose_spin_time();
}

}  // namespace

int main(int count, char** words) {
  rastr::hold_standard_descriptors();
  rastr::handle_signals();
  rastr::reserve_stack();
  rastr::tune_allocator();
  // OpenMP calls exit(1) when it can't start a thread, and 1 would mean that images differ.
  std::atexit([] { rastr::clean_up_and_exit(static_cast<int>(rastr::ExitStatus::failed)); });
  // Nothing is buffered, and the kernel frees memory faster than destructors do.
  rastr::clean_up_and_exit(
      static_cast<int>(rastr::run_program({words + (count > 0 ? 1 : 0), words + count})));
}
