#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

namespace rastr {

// A text file's content with no byte-order mark, and UTF-16 turned into UTF-8. It points into `bytes`, or
// into `storage` when it had to be converted.
std::string_view decode_text(std::string_view bytes, std::string& storage);

// The same for just enough of the start to tell a format by.
std::string_view decode_head(std::string_view bytes, std::string& storage);

// Undoes what a word processor or a web page does to pasted text: no-break and other wide spaces become plain
// ones, as do stray byte-order marks, and U+2212 becomes a hyphen. After a keyword that begins with one of
// `name_keywords`, the name is left as it is. The result points into `text` or `storage`.
std::string_view with_plain_spaces(std::string_view text,
                                   std::initializer_list<std::string_view> name_keywords,
                                   std::string& storage);

// Without the spaces, tabs and line breaks at its start.
std::string_view after_space(std::string_view text);

bool is_ascii(std::string_view text);

// What is no character becomes U+FFFD.
void append_utf8(std::string& text, char32_t code);

// Valid UTF-8 as it is, and anything else read as Latin-1.
std::string to_utf8(std::string_view text);

// For ASCII letters, whatever the locale.
bool equal_ignoring_case(std::string_view a, std::string_view b);

// A word from a file, in quotes and cut to a length that suits a message.
std::string quoted_word(std::string_view word);

}  // namespace rastr
