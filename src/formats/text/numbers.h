#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

// Numbers in text. The scan functions read the plain spelling at `at`, and return its end or else null.

namespace rastr {

// How many bytes the quick scans may look at. Nearer to the end than this they take the slow way.
inline constexpr ptrdiff_t scan_reach = 32;

struct Digits {
  uint32_t value;
  int count;
};

// Up to 8 digits, all at once and with no branch: a loop would guess its end wrongly for most numbers.
[[gnu::always_inline]] inline Digits leading_digits(const char* at) {
  static_assert(std::endian::native == std::endian::little);
  constexpr uint64_t each_byte = 0x0101010101010101;
  uint64_t bytes = 0;
  std::memcpy(&bytes, at, sizeof bytes);
  bytes ^= '0' * each_byte;
  const int count = std::countr_zero((bytes | (bytes + 6 * each_byte)) & 0xF0 * each_byte) / 8;
  bytes = bytes << (32 - 4 * count) << (32 - 4 * count);
  bytes = (bytes * 10 + (bytes >> 8)) & 0x00FF00FF00FF00FF;
  bytes = (bytes * 100 + (bytes >> 16)) & 0x0000FFFF0000FFFF;
  return {static_cast<uint32_t>(bytes * 10000 + (bytes >> 32)), count};
}

const char* scan_any_number(const char* at, const char* end, double& number);
const char* scan_any_integer(const char* at, const char* end, int64_t& integer);

// Up to 15 digits with no exponent are read here: the fast path of Clinger (1990).
[[gnu::always_inline]] inline const char* scan_number(const char* at, const char* end, double& number) {
  static constexpr std::array<int64_t, 17> powers = [] {
    std::array<int64_t, 17> tens{1};
    for (size_t i = 1; i < tens.size(); ++i) tens[i] = 10 * tens[i - 1];
    return tens;
  }();
  if (end - at < scan_reach) return scan_any_number(at, end, number);
  const bool negative = *at == '-';
  const char* next = at + (negative ? 1 : 0);
  const Digits whole = leading_digits(next);
  next += whole.count;
  int64_t fraction = 0;
  int places = 0;
  if (*next == '.') {
    const Digits high = leading_digits(++next);
    fraction = high.value;
    places = high.count;
    if (places == 8) {
      const Digits low = leading_digits(next + 8);
      fraction = fraction * powers[low.count] + low.value;
      places += low.count;
    }
    next += places;
  }
  if (whole.count == 0 || whole.count == 8 || whole.count + places > 15 || (*next | 0x20) == 'e')
    return scan_any_number(at, end, number);
  // Both sides of the division are exact, so it rounds as the slow way does.
  const int64_t scale = powers[places];
  number =
      static_cast<double>(whole.value * scale + fraction) / static_cast<double>(negative ? -scale : scale);
  return next;
}

inline const char* scan_integer(const char* at, const char* end, int64_t& integer) {
  if (end - at < scan_reach) return scan_any_integer(at, end, integer);
  const Digits digits = leading_digits(at);
  if (digits.count == 0 || digits.count == 8) return scan_any_integer(at, end, integer);
  integer = digits.value;
  return at + digits.count;
}

// A whole word, however a program or a locale has spelt it: "1,5", "1.5D+02", "-1.#IND00".
std::optional<double> parse_number(std::string_view word);

}  // namespace rastr
