#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "batch/outcome.h"

namespace rastr {

// An Outcome as bytes, for another process of the same program.
std::string pack_outcome(const Outcome& outcome);
// Nothing when the bytes are damaged.
std::optional<Outcome> unpack_outcome(std::string_view bytes);

// The line of --stats, with its newline.
std::string stats_line(const std::string& input, const Outcome& outcome);

}  // namespace rastr
