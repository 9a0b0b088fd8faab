#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rastr {

// Empty parts are kept, so there is always at least one.
std::vector<std::string> split(std::string_view text, char separator);

// `from` is not empty.
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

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

}  // namespace rastr
