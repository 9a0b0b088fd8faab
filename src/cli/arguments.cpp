#include "cli/arguments.h"

#include <algorithm>

#include "platform/file_status.h"
#include "platform/number_text.h"
#include "platform/strings.h"

namespace rastr {

void reject_value(std::string_view flag, std::string_view wanted, std::string_view value) {
  throw UsageError(std::string(flag) + " wants " + std::string(wanted) + ", not '" + std::string(value) +
                   "'");
}

std::vector<std::string> Arguments::texts(std::string_view flag) const {
  const auto found = values.find(flag);
  return found == values.end() ? std::vector<std::string>() : found->second;
}

std::optional<std::string> Arguments::text(std::string_view flag) const {
  const std::vector<std::string> all = texts(flag);
  if (all.empty()) return std::nullopt;
  return all.back();
}

std::optional<int64_t> Arguments::integer(std::string_view flag, int64_t least, int64_t most) const {
  const std::optional<std::string> value = text(flag);
  if (!value) return std::nullopt;
  const std::optional<int64_t> result = integer_from_text(*value);
  if (result && *result >= least && *result <= most) return result;
  const std::string end = most == INT64_MAX ? " up" : " to " + std::to_string(most);
  reject_value(flag, "a whole number from " + std::to_string(least) + end, *value);
}

std::optional<double> Arguments::number(std::string_view flag, double least, double most) const {
  const std::optional<std::string> value = text(flag);
  if (!value) return std::nullopt;
  const std::optional<double> result = number_from_text(*value);
  if (result && *result >= least && *result <= most) return result;
  reject_value(flag, "a number from " + significant_text(least, 10) + " to " + significant_text(most, 10),
               *value);
}

std::optional<uint64_t> Arguments::amount(std::string_view flag) const {
  const std::optional<std::string> value = text(flag);
  if (!value) return std::nullopt;
  std::string_view digits = *value;
  double scale = 1;
  const size_t suffix =
      digits.empty() ? std::string_view::npos : std::string_view("KMGTkmgt").find(digits.back());
  if (suffix != std::string_view::npos) {
    scale = static_cast<double>(uint64_t{1024} << (10 * (suffix % 4)));
    digits.remove_suffix(1);
  }
  const double result = number_from_text(digits).value_or(0) * scale;
  if (result < 1 || result > 1e18)
    reject_value(flag, "a count above 0, such as 5000, 64K, 512M or 2G", *value);
  return static_cast<uint64_t>(result);
}

std::optional<std::string> Arguments::existing_folder(std::string_view flag) const {
  std::optional<std::string> path = text(flag);
  if (path && !is_folder(*path)) reject_value(flag, "a folder", *path);
  return path;
}

std::optional<std::string> Arguments::output_folder(std::string_view flag) const {
  std::optional<std::string> path = text(flag);
  if (!path) return std::nullopt;
  if (path->empty() || *path == "-") reject_value(flag, "a folder", *path);
  return file_status(*path).kind == FileKind::missing ? path : existing_folder(flag);
}

std::optional<size_t> Arguments::choice(std::string_view flag,
                                        const std::vector<std::string_view>& choices) const {
  const std::optional<std::string> value = text(flag);
  if (!value) return std::nullopt;
  const auto found = std::find(choices.begin(), choices.end(), *value);
  if (found == choices.end()) reject_value(flag, list_in_words(choices), *value);
  return found - choices.begin();
}

}  // namespace rastr
