#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace rastr {

enum class FileKind { missing, regular, folder, link, stream };  // a stream is a device, pipe or socket

// Equal for two paths to one file.
using FileId = std::pair<uint64_t, uint64_t>;

struct FileStatus {
  FileKind kind = FileKind::missing;
  FileId id{};
  uint64_t size = 0;
  int64_t modified_ns = 0;  // since 1970
  unsigned permissions = 0;
};

// Of the file at the end of any symbolic links.
FileStatus file_status(const std::string& path);
// Of the link itself.
FileStatus link_status(const std::string& path);

inline bool is_folder(const std::string& path) {
  return file_status(path).kind == FileKind::folder;
}

// The names in a folder, in byte order. Throws an Error when it can't be read.
std::vector<std::string> list_folder(const std::string& path);

// The message for errno, in a form that can follow a colon.
std::string system_cause();
// Throws an Error such as "PATH: can't write: No space left on device", from errno.
[[noreturn]] void fail_with_errno(std::string_view path, const char* failure);

}  // namespace rastr
