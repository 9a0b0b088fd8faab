#include "scene_file/json/tokens.h"

#include <fast_float/fast_float.h>

#include <algorithm>

namespace rastr::scene_format {
namespace {

// Text pasted from a web page brings these.
constexpr std::string_view no_break_space = "\xc2\xa0";

bool is_space(char c) {
  return c == ' ' || c == '\n' || c == '\t' || c == '\r';
}

bool is_punctuation(char c) {
  return c == ',' || c == '[' || c == ']' || c == '{' || c == '}' || c == ':';
}

// The length of the space or whole comment that `rest` starts with.
size_t blank_length(std::string_view rest) {
  if (rest.empty()) return 0;
  if (is_space(rest[0])) return 1;
  if (rest.starts_with(no_break_space)) return no_break_space.size();
  if (rest.starts_with("//")) return std::min(rest.find_first_of("\r\n"), rest.size());
  if (!rest.starts_with("/*")) return 0;
  const size_t end = rest.find("*/", 2);
  return end == std::string_view::npos ? 0 : end + 2;
}

size_t string_length(std::string_view rest) {
  for (size_t at = 1; at < rest.size(); at += rest[at] == '\\' ? 2 : 1) {
    if (rest[at] == '"' || rest[at] == '\n' || rest[at] == '\r') return at + 1;
  }
  return rest.size();
}

size_t word_length(std::string_view rest) {
  size_t at = 1;
  while (at < rest.size() && !is_space(rest[at]) && !is_punctuation(rest[at]) && rest[at] != '/' &&
         rest[at] != '"' && !rest.substr(at).starts_with(no_break_space)) {
    ++at;
  }
  return at;
}

}  // namespace

std::string_view next_token(std::string_view text, size_t from) {
  std::string_view rest = text.substr(from);
  while (const size_t blank = blank_length(rest)) rest.remove_prefix(blank);
  if (rest.empty() || is_punctuation(rest[0])) return rest.substr(0, 1);
  if (rest.starts_with("/*")) return rest.substr(0, 2);
  return rest.substr(0, rest[0] == '"' ? string_length(rest) : word_length(rest));
}

std::optional<double> loose_number(std::string_view token) {
  const size_t sign = token.starts_with('+') || token.starts_with('-') ? 1 : 0;
  if (token.size() == sign || (token[sign] != '.' && (token[sign] < '0' || token[sign] > '9'))) return {};
  if (token[0] == '+') token.remove_prefix(1);
  double number = 0;
  const char* end = token.data() + token.size();
  if (fast_float::from_chars(token.data(), end, number).ptr != end) return {};
  return number;
}

Place place_in(std::string_view text, size_t offset) {
  Place place{.line = 1, .column = 1};
  for (size_t at = 0; at < std::min(offset, text.size()); ++at) {
    if (text[at] == '\n' || (text[at] == '\r' && !text.substr(at).starts_with("\r\n"))) {
      ++place.line;
      place.column = 1;
    } else if ((static_cast<unsigned char>(text[at]) & 0xc0) != 0x80) {
      ++place.column;
    }
  }
  return place;
}

}  // namespace rastr::scene_format
