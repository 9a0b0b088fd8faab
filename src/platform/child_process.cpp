#include "platform/child_process.h"

#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "platform/error.h"
#include "platform/file_bytes.h"
#include "platform/file_status.h"
#include "platform/output_file.h"
#include "platform/unaligned.h"

namespace rastr {
namespace {

std::optional<std::string> receive_exactly(int socket, size_t size) {
  std::optional<std::string> bytes = read_at_most(socket, size);
  if (bytes && bytes->size() < size) return std::nullopt;
  return bytes;
}

std::optional<std::string> receive_message(int socket) {
  const std::optional<std::string> size = receive_exactly(socket, sizeof(size_t));
  return size ? receive_exactly(socket, load_unaligned<size_t>(size->data())) : std::nullopt;
}

// Errors are ignored here: the next receive reports a dead peer.
void send_message(int socket, const std::string& message) {
  const size_t size = message.size();
  write_all(socket, std::string(reinterpret_cast<const char*>(&size), sizeof size) + message);
}

// An exception must not unwind into the child's copy of the parent's work, hence noexcept.
[[noreturn]] void serve(int socket, pid_t parent,  // NOLINT(bugprone-exception-escape)
                        const std::function<std::string(const std::string&)>& answer) noexcept {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::signal(SIGTERM, SIG_DFL);  // stop() needs it, even if the parent ignores it
  clean_up_on_signals();
  if (getppid() == parent) {
    while (const std::optional<std::string> request = receive_message(socket))
      send_message(socket, answer(*request));
  }
  clean_up_and_exit(0);
}

}  // namespace

ChildProcess::ChildProcess(const std::function<std::string(const std::string&)>& answer) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw Error("can't start a process: " + system_cause());
  }
  socket_.reset(ends[0]);
  const Descriptor childs_end(ends[1]);
  const pid_t parent = getpid();
  const pid_t id = fork();
  if (id < 0) throw Error("can't start a process: " + system_cause());
  if (id == 0) serve(childs_end.get(), parent, answer);
  process_.emplace(id);
}

void ChildProcess::ask(const std::string& request) const {
  send_message(socket_.get(), request);
}

std::optional<std::string> ChildProcess::take_answer() const {
  return receive_message(socket_.get());
}

int ChildProcess::stop() {
  const int status = process_->stop();
  socket_.reset();
  return status > 128 ? status - 128 : 0;
}

}  // namespace rastr
