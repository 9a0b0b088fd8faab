#pragma once

#include <string>
#include <string_view>

namespace rastr {

// A text file's content with no byte-order mark, and UTF-16 turned into UTF-8. It points into `bytes`, or
// into `storage` when it had to be converted.
std::string_view decode_text(std::string_view bytes, std::string& storage);

// The same for just enough of the start to tell a format by.
std::string_view decode_head(std::string_view bytes, std::string& storage);

// Valid UTF-8 as it is, and anything else read as Latin-1.
std::string to_utf8(std::string_view text);

// For ASCII letters, whatever the locale.
bool equal_ignoring_case(std::string_view a, std::string_view b);

// A word from a file, in quotes and cut to a length that suits a message.
std::string quoted_word(std::string_view word);

}  // namespace rastr
