#include "formats/text/numbers.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <string>

namespace rastr {
namespace {

const char* after_plus(const char* at, const char* end) {
  return end - at > 1 && *at == '+' && at[1] != '-' ? at + 1 : at;
}

}  // namespace

const char* scan_any_number(const char* at, const char* end, double& number) {
  const auto [next, error] = fast_float::from_chars(after_plus(at, end), end, number);
  // Newer versions report an overflow, having given infinity or zero as the older do.
  return error == std::errc::invalid_argument ? nullptr : next;
}

const char* scan_any_integer(const char* at, const char* end, int64_t& integer) {
  const auto [next, error] = std::from_chars(after_plus(at, end), end, integer);
  return error == std::errc() ? next : nullptr;
}

std::optional<double> parse_number(std::string_view word) {
  if (word.ends_with(',')) word.remove_suffix(1);  // as in "1.0, 2.0, 3.0"
  if (word.find("1.#") < 2 || word.find("1,#") < 2) return std::numeric_limits<double>::quiet_NaN();
  std::string plain(word);
  std::ranges::replace(plain, ',', '.');
  const size_t exponent = plain.find_first_of("dDeE");
  if (exponent != std::string::npos && exponent > 0 && plain.find('(') == std::string::npos) {
    plain[exponent] = 'e';
    // Some exporters put the exponent's sign first.
    if (plain[exponent - 1] == '+' || plain[exponent - 1] == '-')
      std::swap(plain[exponent - 1], plain[exponent]);
  }
  double number = 0;
  const char* end = plain.data() + plain.size();
  if (scan_any_number(plain.data(), end, number) != end) return std::nullopt;
  return number;
}

}  // namespace rastr
