#include "platform/file_bytes.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <system_error>
#include <utility>

#include "platform/error.h"
#include "platform/file_mapping.h"

namespace rastr {
namespace {

// Below this, a copy costs less than making and removing a mapping.
constexpr size_t min_mapped_bytes = size_t{64} << 10;

[[noreturn]] void fail_with_errno(const std::string& path) {
  const int code = errno;
  throw Error({.file = path}, "cannot read: " + std::generic_category().message(code));
}

void require_regular(const struct stat& status, const std::string& path) {
  if (S_ISREG(status.st_mode)) return;
  throw Error({.file = path}, S_ISDIR(status.st_mode) ? "is a folder, not a regular file"
                                                      : "is a device, pipe or socket, not a regular file");
}

struct OpenFile {
  int descriptor;
  ~OpenFile() {
    if (descriptor >= 0) close(descriptor);
  }
};

}  // namespace

FileBytes::FileBytes(std::string content) {
  auto owner = std::make_shared<const std::string>(std::move(content));
  view_ = *owner;
  owner_ = std::move(owner);
}

FileBytes FileBytes::read(const std::string& path) {
  // Merely opening a device can have an effect, so the type is checked before opening. It is checked again
  // after, in case the path was replaced.
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) fail_with_errno(path);
  require_regular(status, path);
  const OpenFile file{open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC)};
  if (file.descriptor < 0 || fstat(file.descriptor, &status) != 0) fail_with_errno(path);
  require_regular(status, path);

  const auto size = static_cast<size_t>(status.st_size);
  if (auto mapping = size >= min_mapped_bytes ? FileMapping::map(file.descriptor, size) : nullptr) {
    FileBytes bytes;
    bytes.view_ = mapping->view();
    bytes.owner_ = std::move(mapping);
    return bytes;
  }
  std::optional<std::string> content = read_at_most(file.descriptor, size);
  if (!content) fail_with_errno(path);
  return FileBytes(std::move(*content));
}

FileBytes FileBytes::read_standard_input() {
  std::optional<std::string> content = read_to_end("-");
  if (!content) fail_with_errno("standard input");
  return FileBytes(std::move(*content));
}

FileBytes FileBytes::holding(std::string_view part) {
  FileBytes bytes;
  bytes.view_ = part;
  bytes.owner_ = FileMapping::holder_of(part.data());
  return bytes.owner_ ? bytes : FileBytes(std::string(part));
}

void FileBytes::check_intact() const {
  if (FileMapping::was_cut(view_.data())) throw Error("the file was cut short while it was being read");
}

void release_file_pages(std::string_view part) {
  if (FileMapping::is_huge(part.data())) FileMapping::release(part);
}

void release_any_file_pages(std::string_view part) {
  FileMapping::release(part);
}

std::string_view unmapped_bytes(std::string_view part, std::span<char> scratch) {
  const bool copied = part.size() <= scratch.size() && FileMapping::copy(part, scratch.data());
  return copied ? std::string_view(scratch.data(), part.size()) : part;
}

std::optional<std::string> read_at_most(int descriptor, size_t max_bytes) {
  std::string text;
  if (max_bytes != SIZE_MAX) text.reserve(max_bytes);
  std::array<char, size_t{64} << 10> piece;
  while (text.size() < max_bytes) {
    const ssize_t length = read(descriptor, piece.data(), std::min(piece.size(), max_bytes - text.size()));
    if (length == 0) break;
    if (length < 0 && errno != EINTR) return std::nullopt;
    if (length > 0) text.append(piece.data(), length);
  }
  return text;
}

std::optional<std::string> read_to_end(const std::string& path) {
  if (path == "-") return read_at_most(STDIN_FILENO, SIZE_MAX);
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return std::nullopt;
  std::optional<std::string> text = read_at_most(descriptor, SIZE_MAX);
  close(descriptor);
  return text;
}

}  // namespace rastr
