#pragma once

#include <functional>
#include <optional>
#include <string>

#include "platform/cleanup.h"

namespace rastr {

// A forked copy of this process that answers one request at a time, and can be killed at any point.
// It ends with this object, or with this process.
class ChildProcess {
 public:
  // `answer` runs in the child, and must not throw.
  explicit ChildProcess(const std::function<std::string(const std::string&)>& answer);
  ~ChildProcess() { stop(); }
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;

  void ask(const std::string& request) const;
  // Readable when there is an answer, or the child is dead.
  int descriptor() const { return socket_; }
  // Nothing when the child is dead.
  std::optional<std::string> take_answer() const;

  // Returns the signal that ended it, or 0.
  int stop();

 private:
  std::optional<OwnedProcess> process_;
  int socket_ = -1;
};

}  // namespace rastr
