#include "scene_file/json/syntax_error.h"

#include "formats/text/text.h"
#include "platform/escape.h"
#include "scene_file/json/tokens.h"

namespace rastr::scene_format {
namespace {

bool mentions(std::string_view message, std::string_view phrase) {
  return message.substr(0, message.find("; last read")).find(phrase) != std::string_view::npos;
}

bool is_bad_word(std::string_view token) {
  return token.find_first_of("{}[],:\"") != 0 && token != "true" && token != "false" && token != "null" &&
         !loose_number(token);
}

std::string explain_bad_string(std::string_view token, std::string_view message) {
  if (!token.ends_with('"') || mentions(message, "closing quote")) return "this text has no closing quote";
  if (mentions(message, "control character"))
    return "a tab or other control character in text needs an escape";
  return "a backslash here starts no valid escape; in a path, write / or \\\\";
}

// `earlier` and `last` are the two tokens before `token`.
std::string explain_token(std::string_view earlier, std::string_view last, std::string_view token,
                          std::string_view message) {
  if (token == "/*") return "this comment is never closed";
  if (token.starts_with('"') && mentions(message, "invalid string"))
    return explain_bad_string(token, message);
  if (is_bad_word(token)) return explain_bad_word(token);
  const std::string found =
      token.starts_with('"') ? excerpt(token.substr(1, token.size() - 2)) : excerpt(token);
  if (mentions(message, "expected end of input")) return found + " comes after the end of the scene";
  if (mentions(message, "object separator")) return "expected a colon before " + found;
  if (mentions(message, "object key")) {
    const bool decimal_comma = last == "," && loose_number(earlier) && loose_number(token);
    return decimal_comma ? "a decimal comma; write numbers with a point" : "expected a key, not " + found;
  }
  if (mentions(message, "parsing value")) return "expected a value, not " + found;
  const std::string closer = mentions(message, "parsing array") ? "]" : "}";
  return "expected a comma or " + closer + " before " + found;
}

}  // namespace

SyntaxError explain_syntax_error(std::string_view text, size_t offset, std::string_view message) {
  std::string_view earlier;
  std::string_view last;
  for (std::string_view token = next_token(text, 0); !token.empty();) {
    const auto start = static_cast<size_t>(token.data() - text.data());
    const size_t end = start + token.size();
    // The parser reads past a word or string that is cut short.
    const bool unclosed = token[0] == '"' && end == text.size() && mentions(message, "invalid string");
    if (end > offset || unclosed || is_bad_word(token)) {
      return {start, explain_token(earlier, last, token, message)};
    }
    earlier = last;
    last = token;
    token = next_token(text, end);
  }
  return {text.size(),
          last.empty() ? "the file is empty" : "the file ends too soon: it is cut off, or lacks a } or ]"};
}

std::string explain_bad_word(std::string_view token) {
  if (token.find('\0') != std::string_view::npos) return "a zero byte: the file is binary or damaged";
  for (const std::string_view quote : {"'", "\u201c", "\u201d", "\u2018", "\u2019"}) {
    if (token.starts_with(quote)) return "keys and text go in plain double quotes (\")";
  }
  if (token.starts_with('#')) return "a colour goes in double quotes, and a comment starts with //";
  for (const std::string_view word : {"nan", "-nan", "inf", "-inf", "infinity", "-infinity"}) {
    if (equal_ignoring_case(token, word)) return excerpt(token) + " is not a finite number";
  }
  for (const std::string_view word : {"true", "false", "null"}) {
    if (equal_ignoring_case(token, word)) return "write " + std::string(word) + " in lower case";
  }
  if (token.find_first_of("+-.0123456789") == 0) return excerpt(token) + " is not a number";
  return "unexpected " + excerpt(token) + "; keys and text go in double quotes";
}

std::string excerpt(std::string_view text) {
  constexpr size_t most = 200;
  return "\"" + escape_terminal(text.substr(0, most)) + (text.size() > most ? "...\"" : "\"");
}

}  // namespace rastr::scene_format
