#include "platform/escape.h"

#include <algorithm>
#include <cstdint>

#include "platform/strings.h"
#include "platform/utf8.h"

namespace rastr {
namespace {

void append_hex(std::string& out, std::string_view prefix, uint32_t value, int digits) {
  out += prefix;
  for (int i = digits - 1; i >= 0; --i) out += "0123456789abcdef"[(value >> (4 * i)) & 15];
}

bool is_alphanumeric_or(char c, std::string_view others) {
  return is_alphanumeric(c) || others.find(c) != std::string_view::npos;
}

}  // namespace

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    if (take_character(text).code == not_utf8) return false;
  }
  return true;
}

std::string escape_terminal(std::string_view text) {
  std::string out;
  while (!text.empty()) {
    const Character character = take_character(text);
    if (is_unprintable(character.code)) {
      for (const char byte : character.bytes) append_hex(out, "\\x", static_cast<uint8_t>(byte), 2);
    } else {
      out += character.bytes;
    }
  }
  return out;
}

std::string escape_markup(std::string_view text) {
  std::string out = replace_all(escape_terminal(text), "&", "&amp;");
  out = replace_all(replace_all(out, "<", "&lt;"), ">", "&gt;");
  return replace_all(replace_all(out, "\"", "&quot;"), "'", "&#39;");
}

std::string escape_url_path(std::string_view path) {
  std::string out;
  for (const char c : path) {
    if (is_alphanumeric_or(c, "-._~/")) {
      out += c;
    } else {
      append_hex(out, "%", static_cast<uint8_t>(c), 2);
    }
  }
  return out;
}

std::string quote_json(std::string_view text) {
  std::string out = "\"";
  while (!text.empty()) {
    const auto [code, bytes] = take_character(text);
    if (is_unprintable(code) || code == '<') {
      append_hex(out, "\\u", code == not_utf8 ? 0xfffd : code, 4);
    } else {
      if (code == '"' || code == '\\') out += '\\';
      out += bytes;
    }
  }
  return out + '"';
}

std::string quote_shell(std::string_view text) {
  const auto is_plain = [](char c) { return is_alphanumeric_or(c, "-._/+,:=@%"); };
  if (!text.empty() && std::all_of(text.begin(), text.end(), is_plain)) return std::string(text);
  if (escape_terminal(text) == text) return "'" + replace_all(text, "'", "'\\''") + "'";
  return "$'" + escape_terminal(backslashed(text, "\\'")) + "'";
}

}  // namespace rastr
