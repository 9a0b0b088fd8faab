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

constexpr bool is_alphanumeric(char c) {
  return (c >= '0' && c <= '9') || (to_lower(c) >= 'a' && to_lower(c) <= 'z');
}

// Keeps the first of each, in order.
std::vector<std::string> without_repeats(std::vector<std::string> items);

// The `name` of each item.
template <class Name = std::string_view, class Items>
std::vector<Name> names_in(const Items& items) {
  std::vector<Name> names;
  names.reserve(items.size());
  for (const auto& item : items) names.emplace_back(item.name);
  return names;
}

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
