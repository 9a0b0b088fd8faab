#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace rastr::scene_format {

struct SyntaxError {
  size_t offset;
  std::string cause;
};

// Names the mistake that made the parser stop at `offset` with `message`.
SyntaxError explain_syntax_error(std::string_view text, size_t offset, std::string_view message);

// For a token that is no string, number, true, false or null.
std::string explain_bad_word(std::string_view token);

// In quotes, and cut short when long.
std::string excerpt(std::string_view text);

}  // namespace rastr::scene_format
