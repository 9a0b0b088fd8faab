#include "formats/text/text_scanner.h"

#include <cmath>

#include "formats/text/text.h"
#include "platform/error.h"

namespace rastr {

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

bool TextScanner::find_word() {
  while (true) {
    while (at_ != end_ && is_space(*at_)) ++at_;
    if (at_ == end_ || *at_ != '#') return at_ != end_;
    rest_of_line();
  }
}

std::string_view TextScanner::word() {
  if (!has_word()) return {};
  const char* start = at_++;
  // Microsoft's C library spells NaN as 1.#QNAN.
  while (at_ != end_ && !is_space(*at_) && (*at_ != '#' || at_[-1] == '.' || at_[-1] == ',')) ++at_;
  return {start, at_};
}

std::string_view TextScanner::rest_of_line() {
  const char* start = at_;
  while (at_ != end_ && !is_line_end(*at_)) ++at_;
  return trimmed({start, at_});
}

double TextScanner::unusual_number() {
  const std::string_view text = word();
  if (text.empty()) fail("a number is missing");
  const std::optional<double> number = parse_number(text);
  if (number) return *number;
  const bool has_comma = text.find(',') != std::string_view::npos;
  fail(quoted_word(text) + " is not a number" +
       (has_comma ? ": its commas are ambiguous; put spaces between numbers, and a point before decimals"
                  : ""));
}

int64_t TextScanner::unusual_integer() {
  const char* start = at_;
  const double number = unusual_number();
  if (!(std::abs(number) < 0x1p62) || number != std::floor(number)) {
    fail(quoted_word(trimmed({start, at_})) + " is not a whole number in range");
  }
  return static_cast<int64_t>(number);
}

size_t TextScanner::line() const {
  const std::string_view before(text_.data(), at_);
  size_t line = 1;
  for (size_t i = 0; i < before.size(); ++i) {
    if (before[i] == '\r' || (before[i] == '\n' && (i == 0 || before[i - 1] != '\r'))) ++line;
  }
  return line;
}

void TextScanner::fail(const std::string& cause) const {
  const bool at_end = at_ == text_.data() + text_.size();
  throw Error({.line = line()}, at_end ? "the file is cut off: " + cause : cause);
}

}  // namespace rastr
