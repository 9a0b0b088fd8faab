#include "platform/number_text.h"

#include <array>
#include <charconv>
#include <cmath>

namespace rastr {
namespace {

template <class Number>
std::optional<Number> from_text(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number value{};
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end) return std::nullopt;
  return value;
}

template <class... Format>
std::string to_text(double value, Format... format) {
  std::array<char, 400> text{};  // the largest double has 309 digits
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value, format...).ptr};
}

}  // namespace

std::optional<int64_t> integer_from_text(std::string_view text) {
  return from_text<int64_t>(text);
}

std::optional<double> number_from_text(std::string_view text) {
  const std::optional<double> number = from_text<double>(text);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

std::string shortest_text(double value) {
  return to_text(value);
}

std::string fixed_text(double value, int decimals) {
  return to_text(value, std::chars_format::fixed, decimals);
}

std::string significant_text(double value, int digits) {
  return to_text(value, std::chars_format::general, digits);
}

std::string size_text(int64_t width, int64_t height) {
  return std::to_string(width) + "x" + std::to_string(height);
}

std::string counted(uint64_t count, std::string_view noun) {
  std::string text = std::to_string(count);
  for (size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, ",");
  return text + " " + std::string(noun) + (count == 1 ? "" : "s");
}

}  // namespace rastr
