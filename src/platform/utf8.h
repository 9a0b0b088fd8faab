#pragma once

#include <string_view>

namespace rastr {

inline constexpr char32_t not_utf8 = 0xffffffff;

struct Character {
  char32_t code;
  std::string_view bytes;
};

// Removes the first character from `text`, which is not empty. A byte that starts no valid UTF-8 sequence is
// taken as one character, whose code is not_utf8.
Character take_character(std::string_view& text);

// Control characters, the marks that break or reorder a line, and the two codes that XML forbids.
bool is_unprintable(char32_t code);

}  // namespace rastr
