#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rastr {

// Empty parts are kept, so there is always at least one.
std::vector<std::string> split(std::string_view text, char separator);

// `from` is not empty.
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

// For ASCII letters, whatever the locale.
constexpr char to_lower(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}
std::string to_lower(std::string text);

// Puts a backslash before each of `specials`.
std::string backslashed(std::string_view text, std::string_view specials);

template <class Strings>
std::string join(const Strings& parts, std::string_view separator) {
  std::string text;
  std::string_view before;
  for (const auto& part : parts) {
    text.append(before).append(part);
    before = separator;
  }
  return text;
}

// "a, b or c"
template <class Strings>
std::string list_in_words(const Strings& items) {
  std::string text;
  for (size_t i = 0; i < items.size(); ++i)
    text.append(i == 0 ? "" : i + 1 == items.size() ? " or " : ", ").append(items[i]);
  return text;
}

}  // namespace rastr
