#pragma once

#include <string>

// Temporary files and child processes. Each is removed or stopped by its object's destructor, or earlier if
// this process ends by clean_up_and_exit() or a signal. After fork(), only the process that made it does so.

namespace rastr {

// A child or a path, as the signal handler sees it. `owner` is the id of the process that must clean it up.
struct Leftover {
  int owner = 0;
  int child = 0;
  const char* path = nullptr;
};

// A file, or a folder with all that it holds. It need not exist yet.
class TemporaryPath {
 public:
  explicit TemporaryPath(std::string path);
  ~TemporaryPath();
  TemporaryPath(const TemporaryPath&) = delete;
  TemporaryPath& operator=(const TemporaryPath&) = delete;

  const std::string& path() const { return path_; }

 private:
  std::string path_;
  Leftover leftover_;
};

// A new private folder under TMPDIR, by an absolute path with no ".." in it.
TemporaryPath make_temporary_folder();

// Removes as much as it can, and follows no link or mount.
void remove_tree(const char* path);

// A child process. It is always waited for: a container's first process often waits for no orphan, which
// then stays a zombie. On SIGTERM a child must do the same for its own children.
class OwnedProcess {
 public:
  explicit OwnedProcess(int id);
  ~OwnedProcess() { stop(); }
  OwnedProcess(const OwnedProcess&) = delete;
  OwnedProcess& operator=(const OwnedProcess&) = delete;

  // False once it has been waited for, and in a forked copy. wait() and stop() then return 0.
  bool is_ours() const;
  // Returns its exit status, or 128 + the signal that ended it.
  int wait();
  // The same, after SIGTERM and, if a second later it still runs, SIGKILL.
  int stop();

 private:
  Leftover leftover_;
};

// Runs no destructors.
[[noreturn]] void clean_up_and_exit(int status);

// Makes Ctrl-C, SIGTERM and SIGHUP clean up first, unless they are ignored.
void clean_up_on_signals();

// Blocks the signal, and returns a descriptor that is readable while it is pending.
int signal_descriptor(int signal);

// Never returns if another thread is cleaning up.
void pause_if_ending();

}  // namespace rastr
