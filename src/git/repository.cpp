#include "git/repository.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>

#include "platform/cleanup.h"
#include "platform/descriptor.h"
#include "platform/error.h"
#include "platform/file_status.h"
#include "platform/strings.h"

namespace rastr::git {
namespace {

struct Pipe {
  Pipe() {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) throw Error("can't run git: " + system_cause());
    reading_end.reset(ends[0]);
    writing_end.reset(ends[1]);
  }

  Descriptor reading_end, writing_end;
};

pid_t start_program(std::vector<std::string> words, std::array<Pipe, 2>& pipes) {
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, pipes[0].writing_end.get(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, pipes[1].writing_end.get(), STDERR_FILENO);
  pid_t child = 0;
  errno = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  const std::string failure = errno == 0 ? "" : system_cause();
  posix_spawn_file_actions_destroy(&actions);
  if (!failure.empty()) throw Error("can't run git: " + failure);
  for (Pipe& pipe : pipes) pipe.writing_end.reset();
  return child;
}

// Both at once, since a program that fills one pipe waits for it to be read.
std::array<std::string, 2> read_both(const std::array<Pipe, 2>& pipes) {
  std::array<std::string, 2> texts;
  std::array<pollfd, 2> waiting{
      {{pipes[0].reading_end.get(), POLLIN, 0}, {pipes[1].reading_end.get(), POLLIN, 0}}};
  std::string buffer(size_t{64} << 10, '\0');
  while (waiting[0].fd >= 0 || waiting[1].fd >= 0) {
    if (poll(waiting.data(), waiting.size(), -1) < 0) {
      if (errno == EINTR) continue;
      throw Error("can't read from git: " + system_cause());
    }
    for (size_t i = 0; i < 2; ++i) {
      if (waiting[i].revents == 0) continue;
      const ssize_t count = ::read(waiting[i].fd, buffer.data(), buffer.size());
      if (count > 0) texts[i].append(buffer, 0, count);
      if (count == 0 || (count < 0 && errno != EINTR)) waiting[i].fd = -1;
    }
  }
  return texts;
}

std::string without_last_newline(std::string text) {
  if (text.ends_with('\n')) text.pop_back();
  return text;
}

std::vector<std::string> records_of(const std::string& text, char terminator) {
  std::vector<std::string> records = split(text, terminator);
  records.pop_back();
  return records;
}

// Each record is a mode, further words of which one is the object's id, a tab and a path.
Tree parse_listing(const std::string& listing, size_t id_word) {
  Tree tree;
  for (const std::string& record : records_of(listing, '\0')) {
    const size_t tab = record.find('\t');
    const std::vector<std::string> words = split(record.substr(0, tab), ' ');
    if (words.at(0) != "160000") tree[record.substr(tab + 1)] = {words.at(id_word), words[0] == "120000"};
  }
  return tree;
}

}  // namespace

Repository::Repository() {
  top_ = without_last_newline(run({"rev-parse", "--show-toplevel"}));
}

std::string Repository::run(std::vector<std::string> arguments) const {
  const std::string command = "git " + arguments.front();
  arguments.insert(arguments.begin(), {"git", "--no-optional-locks", "-C", top_.empty() ? "." : top_});
  // If our parent ignores this signal, so do we, and the exit status would be lost.
  std::signal(SIGCHLD, SIG_DFL);
  std::array<Pipe, 2> pipes;
  OwnedProcess git(start_program(std::move(arguments), pipes));
  auto [output, errors] = read_both(pipes);
  if (git.wait() == 0) return std::move(output);
  throw Error(command + " failed" + (errors.empty() ? "" : ": " + errors.substr(0, errors.find('\n'))));
}

std::string Repository::resolve(const std::string& revision) const {
  try {
    // In two steps, since a suffix would become part of a revision such as ":/text".
    const auto verify = [&](const std::string& name) {
      return without_last_newline(run({"rev-parse", "--verify", "--quiet", "--end-of-options", name}));
    };
    std::string id = revision.starts_with('-') ? "" : verify(verify(revision) + "^{commit}");
    if (!id.empty() && id[0] != '^') return id;
  } catch (const Error&) {  // git says nothing more than the message below
  }
  throw Error("git knows no commit \"" + revision + "\" here; a shallow clone may have to fetch it");
}

std::string Repository::merge_base(const std::string& a, const std::string& b) const {
  try {
    return without_last_newline(run({"merge-base", a, b}));
  } catch (const Error&) {
    throw Error("the two revisions have no common ancestor; a shallow clone may have to fetch it");
  }
}

Tree Repository::tree(const std::string& commit) const {
  return parse_listing(run({"ls-tree", "-r", "-z", "--full-tree", commit}), 2);
}

Tree Repository::index() const {
  return parse_listing(run({"ls-files", "--stage", "-z"}), 1);
}

std::vector<std::string> Repository::working_files() const {
  return records_of(run({"ls-files", "--cached", "--others", "--exclude-standard", "-z"}), '\0');
}

std::vector<FileChange> Repository::changes(const std::string& from,
                                            const std::optional<std::string>& to) const {
  std::vector<std::string> arguments{
      "diff",          "--name-status",       "-z", "--find-renames", "--no-ext-diff",
      "--no-textconv", "--ignore-submodules", from};
  if (to) arguments.push_back(*to);
  arguments.emplace_back("--");
  const std::vector<std::string> fields = records_of(run(arguments), '\0');
  std::vector<FileChange> changes;
  for (size_t at = 0; at < fields.size();) {
    const char status = fields[at++].at(0);
    const std::string& first = fields.at(at++);
    const std::string& second = status == 'R' || status == 'C' ? fields.at(at++) : first;
    changes.push_back({status == 'A' || status == 'C' ? "" : first, status == 'D' ? "" : second});
  }
  if (to) return changes;
  for (const std::string& path :
       records_of(run({"ls-files", "--others", "--exclude-standard", "-z"}), '\0')) {
    // After `git rm --cached` a file is listed both as deleted and as untracked.
    const auto deleted = std::ranges::find_if(changes, [&](const FileChange& change) {
      return change.new_path.empty() && change.old_path == path;
    });
    if (deleted == changes.end()) {
      changes.push_back({"", path});
    } else {
      deleted->new_path = path;
    }
  }
  return changes;
}

std::string Repository::read(const TreeEntry& entry, const std::string& path) const {
  if (entry.is_link) return run({"cat-file", "blob", entry.blob});
  return run({"cat-file", "--filters", "--path=" + path, entry.blob});
}

std::string Repository::blob_id(const std::string& file, const std::string& path) const {
  return without_last_newline(run({"hash-object", "--path=" + path, "--", file}));
}

std::vector<std::string> Repository::commits_touching(const std::string& blob) const {
  return records_of(run({"log", "--all", "--no-patch", "--no-show-signature", "--format=%H", "--max-count=8",
                         "--find-object=" + blob}),
                    '\n');
}

}  // namespace rastr::git
