#include "formats/import/converter.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>

#include "formats/files/references.h"
#include "formats/import/protocol.h"
#include "formats/text/text.h"
#include "platform/error.h"
#include "platform/file_bytes.h"
#include "platform/file_status.h"
#include "platform/output_file.h"
#include "platform/path_text.h"
#include "platform/strings.h"

namespace rastr::import {
namespace {

constexpr std::chrono::seconds converter_time(600);
constexpr std::string_view output_name = "converted";

// In one pass, since a file's name may itself hold "{out}".
std::string with_paths(std::string_view word, const std::string& in, const std::string& out) {
  std::string result;
  while (!word.empty()) {
    const bool is_in = word.starts_with("{in}");
    const bool is_out = word.starts_with("{out}");
    result += is_in ? std::string_view(in) : is_out ? std::string_view(out) : word.substr(0, 1);
    word.remove_prefix(is_in ? 4 : is_out ? 5 : 1);
  }
  return result;
}

// Returns the process, which leads a group of its own, or -1 with errno set.
pid_t spawn_converter(char* const* words, const std::string& log) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
  pid_t id = -1;
  errno = posix_spawnp(&id, words[0], &actions, &attributes, words, environ);
  return errno == 0 ? id : -1;
}

// The supervisor is a forked process that can outlive rastr by a moment, to tidy up even after SIGKILL. It
// reports how the converter ended, and waits for SIGTERM or for its socket to close.
[[noreturn]] void supervise(int socket, char* const* words,  // NOLINT(bugprone-exception-escape)
                            const std::string& folder) noexcept {
  sigset_t signals;
  sigfillset(&signals);
  sigprocmask(SIG_SETMASK, &signals, nullptr);
  std::signal(SIGCHLD, SIG_DFL);
  setpgid(0, 0);
  prctl(PR_SET_CHILD_SUBREAPER, 1);  // so that it can wait for the converter's children too
  // It must not hold other threads' sockets open. It keeps rastr's standard error, so that a caller who reads
  // that to its end knows that the folder has been removed.
  dup2(socket, STDIN_FILENO);
  closefrom(STDERR_FILENO + 1);
  std::array<pollfd, 3> events{{{STDIN_FILENO, POLLIN, 0},
                                {signal_descriptor(SIGTERM), POLLIN, 0},
                                {signal_descriptor(SIGCHLD), POLLIN, 0}}};

  const Channel channel(STDIN_FILENO);
  const pid_t converter = spawn_converter(words, folder + "/log");
  if (converter < 0) {
    channel.send(MessageKind::failure, {"could not be started: " + system_cause()});
  } else {
    // The converter stays a zombie until its group is killed, so that its number can't be given out again.
    siginfo_t end{};
    while (end.si_pid == 0 && poll(events.data(), events.size(), -1) > 0 &&
           (events[0].revents | events[1].revents) == 0) {
      signalfd_siginfo taken{};
      if (read(events[2].fd, &taken, sizeof taken) < 0) break;
      waitid(P_PID, converter, &end, WEXITED | WNOHANG | WNOWAIT);
    }
    kill(-converter, SIGKILL);
    while (waitpid(-converter, nullptr, 0) > 0) continue;
    if (end.si_code != CLD_EXITED) {
      channel.send(MessageKind::failure, {"died (" + std::string(strsignal(end.si_status)) + ")"});
    } else if (end.si_status != 0) {
      channel.send(MessageKind::failure, {"failed with status " + std::to_string(end.si_status)});
    } else {
      channel.send(MessageKind::result);
    }
  }
  poll(events.data(), 2, -1);
  remove_tree(folder.c_str());
  _exit(0);
}

}  // namespace

Conversion::Conversion(const Converter& converter, const ModelFile& file, bool is_on_disk) {
  // An absolute path can't be taken for a flag.
  std::string in = absolute_path(file.path);
  if (!is_on_disk) {
    const std::string name = file_name_of(without_gzip_extension(file.path));
    in = folder() + "/in/" + (converter_for(name) == &converter ? name : "input" + converter.extension);
    write_file_and_folders(in, file.bytes);
  }
  const std::string out_folder = folder() + "/out";
  make_folders(out_folder);
  std::vector<std::string> words;
  words.reserve(converter.words.size());
  for (const std::string& word : converter.words)
    words.push_back(with_paths(word, in, join_path(out_folder, output_name)));
  start(std::move(words));
  const std::string program = "the converter " + quoted_word(file_name_of(converter.words[0]));
  wait(program);
  for (const std::string& name : list_folder(out_folder)) {
    const std::string path = join_path(out_folder, name);
    if (name.starts_with(output_name) && file_status(path).kind == FileKind::regular)
      outputs_.push_back(path);
  }
  if (outputs_.empty()) throw Error(program + " wrote no file at {out}" + log_excerpt());
}

void Conversion::start(std::vector<std::string> words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw Error("can't start a converter: " + system_cause());
  socket_.reset(ends[0]);
  const Descriptor other_end(ends[1]);
  const pid_t id = fork();
  if (id == 0) supervise(ends[1], pointers.data(), folder());
  if (id < 0) throw Error("can't start a converter: " + system_cause());
  supervisor_.emplace(id);
}

void Conversion::wait(const std::string& program) {
  const Channel channel = import_settings().has_timeout
                              ? Channel(socket_.get())
                              : Channel(socket_.get(), Channel::Clock::now() + converter_time);
  const std::optional<Message> report = channel.receive();
  if (!report && channel.is_late()) {
    throw Error(program + " timed out after " + std::to_string(converter_time.count()) +
                " s; --timeout sets another limit");
  }
  if (!report) throw Error(program + " was killed");
  if (report->kind != MessageKind::result)
    throw Error(program + " " + std::string(report->field(0)) + log_excerpt());
}

// What the converter printed, as the end of a message: its last line that speaks of an error, or its last.
std::string Conversion::log_excerpt() const {
  constexpr size_t tail_bytes = 4096;
  constexpr size_t longest = 300;
  if (file_status(folder() + "/log").kind != FileKind::regular) return "";
  const FileBytes log = FileBytes::read(folder() + "/log");
  std::string chosen;
  const auto is_error = [](const std::string& line) {
    return to_lower(line).find("error") != std::string::npos;
  };
  for (const std::string& line :
       split(log.view().substr(log.view().size() - std::min(log.view().size(), tail_bytes)), '\n')) {
    const bool is_blank = line.find_first_not_of(" \t\r") == std::string::npos;
    if (!is_blank && (is_error(line) || !is_error(chosen))) chosen = line;
  }
  return chosen.empty() ? "" : ": " + to_utf8(chosen.substr(0, longest));
}

}  // namespace rastr::import
