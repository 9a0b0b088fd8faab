#include "platform/read_to_end.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>

namespace rastr {

std::optional<std::string> read_at_most(int descriptor, size_t most_bytes) {
  std::string text;
  if (most_bytes != SIZE_MAX) text.reserve(most_bytes);
  std::array<char, size_t{64} << 10> piece;
  while (text.size() < most_bytes) {
    const ssize_t length = read(descriptor, piece.data(), std::min(piece.size(), most_bytes - text.size()));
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
