#include "platform/output_file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <climits>
#include <cstdio>
#include <utility>

#include "platform/error.h"
#include "platform/file_status.h"
#include "platform/number_text.h"
#include "platform/path_text.h"

namespace rastr {
namespace {

// Renaming onto a link would replace the link, where users mean the file that it points to.
std::string follow_links(std::string path) {
  constexpr int max_links = 40;
  std::array<char, PATH_MAX> text{};
  for (int i = 0; i < max_links; ++i) {
    const ssize_t length = readlink(path.c_str(), text.data(), text.size());
    if (length <= 0) break;
    const std::string target(text.data(), length);
    path = target.starts_with('/') ? target : join_path(folder_of(path), target);
  }
  return path;
}

// A hidden name with no image extension. It includes the host name, because shards on several machines may
// share a folder.
std::string new_draft_name(const std::string& target) {
  static std::atomic<unsigned> serial = 0;
  std::array<char, 64> host{};
  gethostname(host.data(), host.size() - 1);
  return join_path(folder_of(target), ".rastr-" + std::string(host.data()) + "-" + std::to_string(getpid()) +
                                          "-" + std::to_string(serial++) + ".part");
}

// The descriptor that a path stands for, or -1. It is not opened again by that path: a socket can't be, and a
// regular file must be written where the caller left off.
int named_descriptor(const std::string& path) {
  if (path == "-" || path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  for (const std::string_view folder : {"/dev/fd/", "/proc/self/fd/"}) {
    if (!path.starts_with(folder)) continue;
    const int64_t number = integer_from_text(path.substr(folder.size())).value_or(-1);
    if (number >= 0 && number <= INT_MAX) return static_cast<int>(number);
  }
  return -1;
}

// Our own descriptors all close on exec, so none of them is taken for one that the caller forgot to pass.
int duplicate_inherited(int descriptor) {
  if (fcntl(descriptor, F_GETFD) == 0) return fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  errno = EBADF;
  return -1;
}

}  // namespace

int open_in_place(const std::string& path) {
  if (const int named = named_descriptor(path); named >= 0) return duplicate_inherited(named);
  return open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_NOCTTY | O_CLOEXEC, 0666);
}

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (is_stream(path_)) {
    descriptor_.reset(open_in_place(path_));
  } else {
    open_draft();
  }
  if (!descriptor_) fail();
}

// An O_TMPFILE file has no name, so not even SIGKILL leaves it behind. NFS and some other file systems lack
// it.
void OutputFile::open_draft() {
  target_ = follow_links(path_);
  const FileStatus old = link_status(target_);
  if (old.kind == FileKind::folder || old.kind == FileKind::link) {
    errno = old.kind == FileKind::folder ? EISDIR : ELOOP;
    return;
  }
  static const bool can_link_later = access("/proc/self/fd", X_OK) == 0;
  if (can_link_later) {
    const std::string folder = folder_of(target_);
    descriptor_.reset(open(folder.empty() ? "." : folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666));
  }
  if (!descriptor_) {
    const char* name = draft_.emplace(new_draft_name(target_)).path().c_str();
    unlink(name);  // left by a killed process that had our id
    descriptor_.reset(open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (!descriptor_) fail();
  }
  if (old.kind == FileKind::regular) fchmod(descriptor_.get(), old.permissions);
}

void OutputFile::write(std::string_view bytes) {
  if (!write_all(descriptor_.get(), bytes)) fail();
}

bool OutputFile::link_draft(const std::string& name) const {
  const std::string self = "/proc/self/fd/" + std::to_string(descriptor_.get());
  return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

// There is no fsync: it would take longer than a thumbnail does, and guards only against a power cut.
void OutputFile::commit() {
  if (!target_.empty() && !draft_ && !link_draft(target_)) {
    if (errno != EEXIST) fail();
    unlink(draft_.emplace(new_draft_name(target_)).path().c_str());
    if (!link_draft(draft_->path())) fail();
  }
  if (!descriptor_.reset()) fail();  // NFS reports a full disk here
  if (draft_ && std::rename(draft_->path().c_str(), target_.c_str()) != 0) fail();
  draft_.reset();
}

void OutputFile::fail() const {
  fail_with_errno(path_ == "-" ? "standard output" : std::string_view(path_), "can't write");
}

void write_file(const std::string& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

void make_folders(const std::string& path) {
  if (path.empty() || is_folder(path)) return;
  make_folders(folder_of(path));
  pause_if_ending();  // it would bring back a temporary folder
  if (mkdir(path.c_str(), 0777) == 0) return;
  const std::string cause = errno == EEXIST ? "a file has that name" : system_cause();
  // Another thread or shard may have made the folder in the meantime.
  if (!is_folder(path)) throw Error({path}, "can't make the folder: " + cause);
}

void write_file_and_folders(const std::string& path, std::string_view bytes) {
  make_folders(folder_of(path));
  write_file(path, bytes);
}

bool is_standard_output(const std::string& path) {
  return named_descriptor(path) == STDOUT_FILENO;
}

bool is_stream(const std::string& path) {
  return named_descriptor(path) >= 0 || file_status(path).kind == FileKind::stream;
}

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno == EAGAIN) {  // a pipe that another program made non-blocking
      pollfd ready{descriptor, POLLOUT, 0};
      poll(&ready, 1, -1);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

}  // namespace rastr
