#pragma once

#include <optional>
#include <string>

namespace rastr {

// From an open file, up to its end. Nothing, with errno set, when it can't be read.
std::optional<std::string> read_at_most(int descriptor, size_t most_bytes);

// For what has no size to go by: "-", a pipe, or a file of the kernel's. Never for a path that an input
// names, since it may wait for ever. It fails in the same way.
std::optional<std::string> read_to_end(const std::string& path);

}  // namespace rastr
