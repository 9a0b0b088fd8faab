#include "importers/common/sandbox.h"

#include <linux/capability.h>
#include <linux/landlock.h>
#include <malloc.h>
#include <seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>

namespace rastr::importer {
namespace {

bool lower_limit(int resource, uint64_t max) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0) return false;
  limit.rlim_cur = limit.rlim_max = std::min<rlim_t>(limit.rlim_cur, max);
  return setrlimit(resource, &limit) == 0;
}

// These hold on any kernel. With room for one descriptor, which is taken, nothing more can be opened.
bool lower_limits(uint64_t max_memory) {
  constexpr uint64_t libraries_data = 32 << 20;
  const struct mallinfo2 heap = mallinfo2();
  return lower_limit(RLIMIT_DATA, heap.arena + heap.hblkhd + libraries_data + max_memory) &&
         lower_limit(RLIMIT_FSIZE, 0) && lower_limit(RLIMIT_CORE, 0) && lower_limit(RLIMIT_NPROC, 0) &&
         lower_limit(RLIMIT_NOFILE, 1);
}

// Root could otherwise raise the limits again.
void drop_capabilities() {
  __user_cap_header_struct header{_LINUX_CAPABILITY_VERSION_3, 0};
  std::array<__user_cap_data_struct, _LINUX_CAPABILITY_U32S_3> none{};
  syscall(SYS_capset, &header, none.data());
}

// A ruleset with no rules denies all that it handles. Debian 12's headers know only the first versions.
bool deny_files_with_landlock() {
  const long version = syscall(SYS_landlock_create_ruleset, nullptr, 0, LANDLOCK_CREATE_RULESET_VERSION);
  if (version < 1) return true;
  const int file_rights = version >= 5 ? 16 : version >= 3 ? 15 : version == 2 ? 14 : 13;
  const std::array<uint64_t, 3> handled{(uint64_t{1} << file_rights) - 1,
                                        version >= 4 ? 3U : 0U,   // binding and connecting TCP sockets
                                        version >= 6 ? 3U : 0U};  // abstract sockets and signals
  const long ruleset = syscall(SYS_landlock_create_ruleset, handled.data(), sizeof handled, 0);
  if (ruleset < 0) return false;
  const bool restricted = syscall(SYS_landlock_restrict_self, ruleset, 0) == 0;
  close(static_cast<int>(ruleset));
  return restricted;
}

// Any other call fails and does not kill, since the libraries look for optional files and carry on.
bool limit_calls_with_seccomp() {
  constexpr unsigned level_with_filters = 2;
  if (seccomp_api_get() < level_with_filters) return true;
  scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(EPERM));
  if (filter == nullptr) return false;
  // clang-format off
  for (const char* name : {"read", "write", "writev", "recv", "recvfrom", "send", "sendto", "poll", "ppoll",
                           "ppoll_time64", "brk", "munmap", "mremap", "madvise", "futex", "futex_time64",
                           "sched_yield", "clock_gettime", "clock_gettime64", "gettimeofday", "time", "times",
                           "getrusage", "getpid", "gettid", "getrandom", "rt_sigaction", "rt_sigprocmask",
                           "rt_sigreturn", "restart_syscall", "exit", "exit_group"}) {
    // clang-format on
    seccomp_rule_add(filter, SCMP_ACT_ALLOW, seccomp_syscall_resolve_name(name), 0);
  }
  // RLIMIT_DATA does not count shared mappings.
  constexpr scmp_arg_cmp is_private{3, SCMP_CMP_MASKED_EQ, MAP_SHARED | MAP_GROWSDOWN, 0};
  for (const char* name : {"mmap", "mmap2"})
    seccomp_rule_add_array(filter, SCMP_ACT_ALLOW, seccomp_syscall_resolve_name(name), 1, &is_private);
  const scmp_arg_cmp is_self{0, SCMP_CMP_EQ, static_cast<scmp_datum_t>(getpid()), 0};
  seccomp_rule_add_array(filter, SCMP_ACT_ALLOW, SCMP_SYS(tgkill), 1, &is_self);  // for abort()
  const bool loaded = seccomp_load(filter) == 0;
  seccomp_release(filter);
  return loaded;
}

}  // namespace

bool enter_sandbox(uint64_t max_memory) {
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0) return false;
  prctl(PR_SET_DUMPABLE, 0);  // a crash reporter ignores RLIMIT_CORE
  drop_capabilities();
  return deny_files_with_landlock() && lower_limits(max_memory) && limit_calls_with_seccomp();
}

}  // namespace rastr::importer
