#include "platform/drafts.h"

#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>

namespace rastr {
namespace {

// A signal handler can take no lock. A draft that finds no free slot is merely left behind.
std::array<std::atomic<const char*>, 512> drafts;
std::atomic<bool> ending = false;

void replace_draft(const char* from, const char* to) {
  for (std::atomic<const char*>& slot : drafts) {
    const char* expected = from;
    if (slot.compare_exchange_strong(expected, to)) break;
  }
  // The handler may be reading the path on another thread, so its owner must not go on to free it.
  while (ending) pause();
}

void remove_drafts_and_end(int signal) {
  ending = true;
  for (const std::atomic<const char*>& slot : drafts) {
    if (const char* path = slot) unlink(path);
  }
  // Dying by the signal itself tells a shell to stop its loop too. A container's first process can't.
  std::signal(signal, SIG_DFL);
  std::raise(signal);
  _exit(128 + signal);
}

}  // namespace

void remember_draft(const char* path) {
  replace_draft(nullptr, path);
}

void forget_draft(const char* path) {
  replace_draft(path, nullptr);
}

void remove_drafts_on_signals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    if (action.sa_handler == SIG_IGN) continue;  // as under nohup
    action.sa_handler = remove_drafts_and_end;
    action.sa_flags = SA_NODEFER;
    sigaction(signal, &action, nullptr);
  }
}

}  // namespace rastr
