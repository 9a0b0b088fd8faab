#include "platform/file_status.h"

#include <dirent.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <memory>

#include "platform/error.h"

namespace rastr {
namespace {

FileStatus from_stat(const struct stat& status) {
  const FileKind kind = S_ISREG(status.st_mode)   ? FileKind::regular
                        : S_ISDIR(status.st_mode) ? FileKind::folder
                        : S_ISLNK(status.st_mode) ? FileKind::link
                                                  : FileKind::stream;
  // Unsigned, so that a date past 2262 wraps round.
  const uint64_t modified =
      static_cast<uint64_t>(status.st_mtim.tv_sec) * 1'000'000'000 + status.st_mtim.tv_nsec;
  return {kind,
          {status.st_dev, status.st_ino},
          static_cast<uint64_t>(status.st_size),
          static_cast<int64_t>(modified),
          status.st_mode & 0777};
}

}  // namespace

FileStatus file_status(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 ? from_stat(status) : FileStatus{};
}

FileStatus link_status(const std::string& path) {
  struct stat status {};
  return lstat(path.c_str(), &status) == 0 ? from_stat(status) : FileStatus{};
}

std::vector<std::string> list_folder(const std::string& path) {
  const std::unique_ptr<DIR, void (*)(DIR*)> folder(opendir(path.c_str()), [](DIR* open) { closedir(open); });
  if (!folder) fail_with_errno(path, "can't read the folder");
  std::vector<std::string> names;
  while (const dirent* entry = readdir(folder.get())) {
    const std::string name = entry->d_name;
    if (name != "." && name != "..") names.push_back(name);
  }
  std::sort(names.begin(), names.end());
  return names;
}

std::string system_cause() {
  return std::strerror(errno);
}

void fail_with_errno(std::string_view path, const char* failure) {
  const std::string cause = system_cause();  // before anything else can change errno
  throw Error({std::string(path)}, failure + (": " + cause));
}

}  // namespace rastr
