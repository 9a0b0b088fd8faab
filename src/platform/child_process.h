#pragma once

#include <functional>
#include <optional>
#include <string>

#include "platform/cleanup.h"
#include "platform/descriptor.h"

namespace rastr {

// A forked copy of this process that answers one request at a time, and can be killed at any point.
// It ends with this object, or with this process.
class ChildProcess {
 public:
  // `answer` runs in the child, and must not throw.
  explicit ChildProcess(const std::function<std::string(const std::string&)>& answer);

  void ask(const std::string& request) const;
  // Readable when there is an answer, or the child is dead.
  int descriptor() const { return socket_.get(); }
  // Nothing when the child is dead.
  std::optional<std::string> take_answer() const;

  // Returns the signal that ended it, or 0.
  int stop();

 private:
  Descriptor socket_;
  std::optional<OwnedProcess> process_;  // last, so that it is stopped before the socket closes
};

}  // namespace rastr
