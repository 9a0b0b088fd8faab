#include "formats/text/text.h"

#include <algorithm>
#include <cstdint>

#include "platform/escape.h"
#include "platform/strings.h"

namespace rastr {
namespace {

constexpr char32_t replacement_character = 0xFFFD;

// How wide text is stored.
struct Encoding {
  size_t unit_bytes = 1;
  bool big_endian = false;
  size_t mark_bytes = 0;
};

// Without a mark, UTF-16 shows in ASCII characters whose other byte is zero.
bool starts_as_wide_ascii(std::string_view bytes, size_t zero_offset) {
  const size_t units = std::min<size_t>(bytes.size() / 2, 4);
  for (size_t i = 0; i < units; ++i) {
    if (bytes[2 * i + zero_offset] != 0 || bytes[2 * i + 1 - zero_offset] == 0) return false;
  }
  return units >= 2;
}

Encoding find_encoding(std::string_view bytes) {
  using std::string_view_literals::operator""sv;
  if (bytes.starts_with("\xEF\xBB\xBF")) return {1, false, 3};
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {4, false, 4};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {4, true, 4};
  if (bytes.starts_with("\xFF\xFE")) return {2, false, 2};
  if (bytes.starts_with("\xFE\xFF")) return {2, true, 2};
  if (starts_as_wide_ascii(bytes, 1)) return {2, false, 0};
  if (starts_as_wide_ascii(bytes, 0)) return {2, true, 0};
  return {};
}

char32_t read_unit(std::string_view bytes, size_t at, const Encoding& encoding) {
  char32_t unit = 0;
  for (size_t i = 0; i < encoding.unit_bytes && at + encoding.unit_bytes <= bytes.size(); ++i) {
    unit =
        unit << 8 | static_cast<uint8_t>(bytes[at + (encoding.big_endian ? i : encoding.unit_bytes - 1 - i)]);
  }
  return unit;
}

bool is_surrogate(char32_t code) {
  return code >= 0xD800 && code <= 0xDFFF;
}

void append_utf8(std::string& text, char32_t code) {
  if (is_surrogate(code) || code > 0x10FFFF) code = replacement_character;
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(tail == 0 ? code : (0xFF80U >> tail & 0xFF) | code >> 6 * tail);
  for (int i = tail - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> 6 * i & 0x3F));
}

}  // namespace

std::string_view decode_text(std::string_view bytes, std::string& storage) {
  const Encoding encoding = find_encoding(bytes);
  bytes.remove_prefix(encoding.mark_bytes);
  if (encoding.unit_bytes == 1) return bytes;

  storage.clear();
  storage.reserve(bytes.size() / encoding.unit_bytes);
  for (size_t at = 0; at + encoding.unit_bytes <= bytes.size(); at += encoding.unit_bytes) {
    char32_t code = read_unit(bytes, at, encoding);
    if (encoding.unit_bytes == 2 && (code & 0xFC00) == 0xD800) {
      const char32_t low = read_unit(bytes, at + 2, encoding);
      if ((low & 0xFC00) == 0xDC00) {
        code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
        at += 2;
      }
    }
    append_utf8(storage, code);
  }
  return storage;
}

std::string_view decode_head(std::string_view bytes, std::string& storage) {
  return decode_text(bytes.substr(0, size_t{16} << 10), storage);
}

std::string to_utf8(std::string_view text) {
  if (is_utf8(text)) return std::string(text);
  std::string converted;
  for (const char byte : text) append_utf8(converted, static_cast<uint8_t>(byte));
  return converted;
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  const auto lower = [](char c) { return to_lower(c); };
  return std::ranges::equal(a, b, {}, lower, lower);
}

std::string quoted_word(std::string_view word) {
  constexpr size_t most_bytes = 60;
  std::string text = to_utf8(word.substr(0, most_bytes));
  std::ranges::replace_if(
      text, [](char c) { return static_cast<uint8_t>(c) < ' '; }, '?');
  return '"' + text + (word.size() > most_bytes ? "...\"" : "\"");
}

}  // namespace rastr
