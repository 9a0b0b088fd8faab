#pragma once

#include <optional>
#include <string>

namespace rastr {

// For what has no size to go by: "-", a pipe, or a file of the kernel's. Never for a path that an input
// names, since it may wait for ever. Nothing, with errno set, when it can't be read.
std::optional<std::string> read_to_end(const std::string& path);

}  // namespace rastr
