#include "formats/text/uri.h"

#include <array>
#include <charconv>
#include <cstdint>

#include "formats/text/text.h"
#include "platform/error.h"

namespace rastr {
namespace {

constexpr uint8_t base64_skipped = 64;
constexpr uint8_t base64_invalid = 65;

constexpr std::array<uint8_t, 256> base64_values = [] {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::array<uint8_t, 256> values{};
  values.fill(base64_invalid);
  for (size_t i = 0; i < digits.size(); ++i) values[digits[i]] = static_cast<uint8_t>(i);
  values['-'] = values['+'];
  values['_'] = values['/'];
  for (const char skipped : std::string_view("= \t\r\n")) values[skipped] = base64_skipped;
  return values;
}();

std::string decode_base64(std::string_view text) {
  std::string bytes(text.size() / 4 * 3 + 2, '\0');
  char* out = bytes.data();
  uint32_t bits = 0;
  int bit_count = 0;
  for (const char digit : text) {
    const uint8_t value = base64_values[static_cast<uint8_t>(digit)];
    if (value == base64_invalid) throw Error("the data URI is not valid base64");
    if (value == base64_skipped) continue;
    bits = bits << 6 | value;
    bit_count += 6;
    if (bit_count >= 8) {
      bit_count -= 8;
      *out++ = static_cast<char>(bits >> bit_count);
    }
  }
  bytes.resize(out - bytes.data());
  return bytes;
}

}  // namespace

std::string percent_decode(std::string_view uri) {
  std::string text;
  for (size_t at = 0; at < uri.size(); ++at) {
    const char* digits = uri.data() + at + 1;
    uint8_t byte = 0;
    const bool escape = uri[at] == '%' && at + 2 < uri.size() &&
                        std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    text += escape ? static_cast<char>(byte) : uri[at];
    if (escape) at += 2;
  }
  return text;
}

bool is_data_uri(std::string_view uri) {
  return equal_ignoring_case(uri.substr(0, 5), "data:");
}

std::string decode_data_uri(std::string_view uri) {
  const size_t comma = uri.find(',');
  if (comma == std::string_view::npos) throw Error("the data URI has no comma before its data");
  const std::string_view data = uri.substr(comma + 1);
  return uri.substr(0, comma).ends_with(";base64") ? decode_base64(data) : percent_decode(data);
}

}  // namespace rastr
