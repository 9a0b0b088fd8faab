#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "formats/text/numbers.h"

namespace rastr {

inline bool is_line_end(char c) {
  return c == '\n' || c == '\r';
}

// Control characters count as space, for the NULs and Ctrl-Z that old programs pad with.
inline bool is_space(char c) {
  return static_cast<uint8_t>(c) <= ' ';
}

std::string_view trimmed(std::string_view text);

// Reads the words of a text line by line. Lines end in LF, CR or both, and '#' starts a comment.
class TextScanner {
 public:
  explicit TextScanner(std::string_view text) : TextScanner(text, text) {}
  // Reads only `part`, but counts lines from the start of `text`.
  TextScanner(std::string_view text, std::string_view part)
      : text_(text), at_(part.data()), end_(part.data() + part.size()) {}

  // Moves to the next word, on this line or a later one. False at the end of the text.
  bool find_word();
  // Whether another word follows on this line.
  bool has_word() {
    while (at_ != end_ && is_space(*at_) && !is_line_end(*at_)) ++at_;
    return at_ != end_ && !is_line_end(*at_) && *at_ != '#';
  }
  // Empty at the end of the line.
  std::string_view word();
  // Takes all up to the end of the line, a comment too.
  std::string_view rest_of_line();

  // Both throw when the line's next word is missing or is something else.
  double number() {
    double value = 0;
    return has_word() && take(scan_number(at_, end_, value)) ? value : unusual_number();
  }
  int64_t integer() {
    int64_t value = 0;
    return has_word() && take(scan_integer(at_, end_, value)) ? value : unusual_integer();
  }

  std::string_view unread() const { return {at_, end_}; }
  size_t line() const;  // counted afresh, from 1

  // Throws an Error that names the present line. If nothing follows in the text, it says that it is cut off.
  [[noreturn]] void fail(const std::string& cause) const;

 private:
  bool take(const char* next) {
    if (next == nullptr || (next != end_ && !is_space(*next))) return false;
    at_ = next;
    return true;
  }
  double unusual_number();
  int64_t unusual_integer();

  std::string_view text_;
  const char* at_;
  const char* end_;
};

}  // namespace rastr
