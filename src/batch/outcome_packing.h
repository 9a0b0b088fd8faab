#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "picture/outcome.h"

namespace rastr {

// An Outcome as bytes, for another process of the same program.
std::string pack_outcome(const Outcome& outcome);
// Nothing when the bytes are damaged.
std::optional<Outcome> unpack_outcome(std::string_view bytes);

}  // namespace rastr
