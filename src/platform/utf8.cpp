#include "platform/utf8.h"

#include <cstdint>

namespace rastr {

Character take_character(std::string_view& text) {
  const auto take = [&](char32_t code, size_t length) {
    const Character character{code, text.substr(0, length)};
    text.remove_prefix(length);
    return character;
  };
  const auto lead = static_cast<uint8_t>(text[0]);
  if (lead < 0x80) return take(lead, 1);
  const size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  if (lead < 0xc2 || lead > 0xf4 || length > text.size()) return take(not_utf8, 1);
  char32_t code = lead & (0x7f >> length);
  for (size_t i = 1; i < length; ++i) {
    const auto next = static_cast<uint8_t>(text[i]);
    if ((next & 0xc0) != 0x80) return take(not_utf8, 1);
    code = code << 6 | (next & 0x3f);
  }
  const bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  const bool surrogate = code >= 0xd800 && code < 0xe000;
  return overlong || surrogate || code > 0x10ffff ? take(not_utf8, 1) : take(code, length);
}

bool is_unprintable(char32_t code) {
  return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
         (code >= 0x2066 && code <= 0x2069) || code == 0xfffe || code == 0xffff || code == not_utf8;
}

}  // namespace rastr
