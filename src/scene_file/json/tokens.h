#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "platform/error.h"

namespace rastr::scene_format {

// The token at or after offset `from`, past spaces and comments: one of {}[],: or a string with its quotes,
// or a run of anything else. It is empty at the end, and points into `text`. A comment that never closes is
// the token "/*".
std::string_view next_token(std::string_view text, size_t from);

// JSON's numbers, and also +1, .5, 5. and 007. One that is too large for a double is infinite.
std::optional<double> loose_number(std::string_view token);

// The line and column of an offset. Columns count characters, and a line ends with LF, CRLF or CR.
Place place_in(std::string_view text, size_t offset);

}  // namespace rastr::scene_format
