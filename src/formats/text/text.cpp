#include "formats/text/text.h"

#include <algorithm>
#include <cstdint>

#include "formats/text/text_scanner.h"
#include "platform/escape.h"
#include "platform/strings.h"
#include "platform/unaligned.h"

namespace rastr {
namespace {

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

// The bytes of the unusual space that `text` starts with, or 0. A lone 0xA0 is Latin-1's no-break space.
size_t unusual_space_size(std::string_view text) {
  if (text.starts_with('\xA0')) return 1;
  if (text.starts_with("\xC2\xA0")) return 2;
  if (text.size() > 2 && text.starts_with("\xE2\x80") &&
      (static_cast<uint8_t>(text[2]) <= 0x8B || text[2] == '\xAF'))
    return 3;
  return text.starts_with("\xE3\x80\x80") || text.starts_with("\xEF\xBB\xBF") ? 3 : 0;
}

void append_plain_line(std::string_view line, std::initializer_list<std::string_view> name_keywords,
                       std::string& plain) {
  std::string keyword;
  bool after_keyword = false;
  while (!line.empty()) {
    const size_t space = is_space(line[0]) ? 1 : unusual_space_size(line);
    if (space > 0) {
      plain += ' ';
      line.remove_prefix(space);
      after_keyword = !keyword.empty();
      continue;
    }
    const auto takes_name = [&](std::string_view start) {
      return equal_ignoring_case(std::string_view(keyword).substr(0, start.size()), start);
    };
    if (after_keyword && std::ranges::any_of(name_keywords, takes_name)) break;
    if (!after_keyword) keyword += line[0];
    const bool is_minus = line.starts_with("\xE2\x88\x92");
    plain += is_minus ? '-' : line[0];
    line.remove_prefix(is_minus ? 3 : 1);
  }
  plain += line;
}

}  // namespace

void append_utf8(std::string& text, char32_t code) {
  const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (is_surrogate || code > 0x10FFFF) code = 0xFFFD;
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(tail == 0 ? code : (0xFF80U >> tail & 0xFF) | code >> 6 * tail);
  for (int i = tail - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> 6 * i & 0x3F));
}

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

std::string_view with_plain_spaces(std::string_view text,
                                   std::initializer_list<std::string_view> name_keywords,
                                   std::string& storage) {
  if (is_ascii(text)) return text;
  storage.clear();
  storage.reserve(text.size());
  while (!text.empty()) {
    const std::string_view line(text.begin(), std::ranges::find_if(text, is_line_end));
    if (is_ascii(line)) {
      storage += line;
    } else {
      append_plain_line(line, name_keywords, storage);
    }
    storage += text.substr(line.size(), 1);
    text.remove_prefix(std::min(text.size(), line.size() + 1));
  }
  return storage;
}

std::string_view after_space(std::string_view text) {
  return text.substr(std::min(text.size(), text.find_first_not_of(" \t\r\n")));
}

bool is_ascii(std::string_view text) {
  uint64_t bits = 0;
  for (; text.size() >= sizeof bits; text.remove_prefix(sizeof bits))
    bits |= load_unaligned<uint64_t>(text.data());
  for (const char c : text) bits |= static_cast<uint8_t>(c);
  return (bits & 0x8080808080808080) == 0;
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
  constexpr size_t max_bytes = 60;
  std::string text = to_utf8(word.substr(0, max_bytes));
  std::ranges::replace_if(
      text, [](char c) { return static_cast<uint8_t>(c) < ' '; }, '?');
  return '"' + text + (word.size() > max_bytes ? "...\"" : "\"");
}

}  // namespace rastr
