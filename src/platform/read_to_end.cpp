#include "platform/read_to_end.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>

namespace rastr {

std::optional<std::string> read_to_end(const std::string& path) {
  const int descriptor = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return std::nullopt;
  std::string text;
  std::array<char, 4096> piece{};
  ssize_t length = 0;
  while ((length = read(descriptor, piece.data(), piece.size())) > 0 || (length < 0 && errno == EINTR)) {
    if (length > 0) text.append(piece.data(), length);
  }
  close(descriptor);
  if (length < 0) return std::nullopt;
  return text;
}

}  // namespace rastr
