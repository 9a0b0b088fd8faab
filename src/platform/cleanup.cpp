#include "platform/cleanup.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdlib>

#include "platform/error.h"
#include "platform/file_status.h"
#include "platform/path_text.h"

namespace rastr {
namespace {

// A fixed table of atomics, because a signal handler must not lock. If it is full, a further leftover is
// cleaned up by its destructor alone, and not on a signal.
std::array<std::atomic<const Leftover*>, 1024> leftovers;
std::atomic<bool> ending = false;

void replace_leftover(const Leftover* from, const Leftover* to) {
  for (std::atomic<const Leftover*>& slot : leftovers) {
    const Leftover* expected = from;
    if (slot.compare_exchange_strong(expected, to)) break;
  }
  // The handler may be reading it on another thread, so its owner must not go on to free it.
  pause_if_ending();
}

// Uses only system calls, because a signal handler calls it. nftw would allocate.
void remove_entry(int parent, const char* name) {
  if (unlinkat(parent, name, 0) == 0 || errno == ENOENT) return;
  if (unlinkat(parent, name, AT_REMOVEDIR) == 0 || errno == EBUSY) return;  // a mount point is busy
  const int folder = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  if (folder < 0) return;
  alignas(dirent64) std::array<char, 1024> entries;
  for (ssize_t size = 0; (size = getdents64(folder, entries.data(), entries.size())) > 0;) {
    for (ssize_t at = 0; at < size;) {
      const auto* entry = reinterpret_cast<const dirent64*>(entries.data() + at);
      if (const std::string_view inner = entry->d_name; inner != "." && inner != "..")
        remove_entry(folder, entry->d_name);
      at += entry->d_reclen;
    }
  }
  close(folder);
  unlinkat(parent, name, AT_REMOVEDIR);
}

// Also false if another thread has waited for the child, whose id may now be that of another process.
bool is_running(pid_t child) {
  siginfo_t end{};
  return waitid(P_PID, child, &end, WEXITED | WNOHANG | WNOWAIT) == 0 && end.si_pid == 0;
}

void signal_child(pid_t child, int signal) {
  if (is_running(child)) kill(child, signal);
}

void kill_after_grace(pid_t child) {
  const timespec step{0, 100'000};
  for (int i = 0; i < 10'000 && is_running(child); ++i) nanosleep(&step, nullptr);
  signal_child(child, SIGKILL);
}

// The children end concurrently, and before the folders in which they may write are removed.
void clean_up() {
  ending = true;
  const auto for_each_leftover = [self = getpid()](auto step) {
    for (const Leftover* leftover : leftovers) {
      if (leftover != nullptr && leftover->owner == self) step(*leftover);
    }
  };
  for_each_leftover([](const Leftover& leftover) {
    if (leftover.child != 0) signal_child(leftover.child, SIGTERM);
  });
  for_each_leftover([](const Leftover& leftover) {
    if (leftover.child == 0) return;
    kill_after_grace(leftover.child);
    waitpid(leftover.child, nullptr, 0);
  });
  for_each_leftover([](const Leftover& leftover) {
    // Twice, since another thread may have been making a file.
    for (int i = 0; i < 2 && leftover.path != nullptr; ++i) remove_tree(leftover.path);
  });
}

void clean_up_and_raise(int signal) {
  clean_up();
  // Re-raising the signal makes a calling shell stop its loop too. PID 1 in a container ignores it, hence
  // _exit.
  std::signal(signal, SIG_DFL);
  std::raise(signal);
  _exit(128 + signal);
}

}  // namespace

TemporaryPath::TemporaryPath(std::string path)
    : path_(std::move(path)), leftover_{getpid(), 0, path_.c_str()} {
  replace_leftover(nullptr, &leftover_);
}

TemporaryPath::~TemporaryPath() {
  if (leftover_.owner == getpid()) remove_tree(leftover_.path);
  replace_leftover(&leftover_, nullptr);
}

TemporaryPath make_temporary_folder() {
  const char* const given = std::getenv("TMPDIR");
  const std::string parent = given != nullptr && *given != '\0' ? absolute_path(given) : "/tmp";
  if (std::array<char, PATH_MAX> real{}; realpath(parent.c_str(), real.data()) != nullptr) {
    std::string folder = join_path(real.data(), "rastr-XXXXXX");
    if (mkdtemp(folder.data()) != nullptr) return TemporaryPath(std::move(folder));
  }
  const std::string cause = system_cause();
  throw Error("can't make a temporary folder in " + parent + ": " + cause);
}

void remove_tree(const char* path) {
  remove_entry(AT_FDCWD, path);
}

OwnedProcess::OwnedProcess(int id) : leftover_{getpid(), id} {
  replace_leftover(nullptr, &leftover_);
}

bool OwnedProcess::is_ours() const {
  return leftover_.owner == getpid();
}

int OwnedProcess::wait() {
  int status = 0;
  while (is_ours() && waitpid(leftover_.child, &status, 0) < 0 && errno == EINTR) continue;
  replace_leftover(&leftover_, nullptr);
  leftover_.owner = 0;
  return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

int OwnedProcess::stop() {
  if (is_ours()) {
    signal_child(leftover_.child, SIGTERM);
    kill_after_grace(leftover_.child);
  }
  return wait();
}

void clean_up_and_exit(int status) {
  clean_up();
  _exit(status);
}

void clean_up_on_signals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    if (action.sa_handler == SIG_IGN) continue;  // as under nohup
    action.sa_handler = clean_up_and_raise;
    action.sa_flags = SA_NODEFER;
    sigaction(signal, &action, nullptr);
  }
}

int signal_descriptor(int signal) {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, signal);
  sigprocmask(SIG_BLOCK, &signals, nullptr);
  return signalfd(-1, &signals, SFD_CLOEXEC);
}

void pause_if_ending() {
  while (ending) pause();
}

}  // namespace rastr
