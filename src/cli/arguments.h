#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace rastr {

// The command line is wrong.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Throws "FLAG wants WANTED, not 'VALUE'".
[[noreturn]] void reject_value(std::string_view flag, std::string_view wanted, std::string_view value);

// A command line, parsed. Flags are looked up by their long names. If a flag is given twice, texts() returns
// both values and the other functions the last. A value of the wrong kind or out of range is a UsageError.
struct Arguments {
  std::vector<std::string> operands;
  std::map<std::string, std::vector<std::string>, std::less<>> values;

  bool has(std::string_view flag) const { return values.contains(flag); }
  std::vector<std::string> texts(std::string_view flag) const;
  std::optional<std::string> text(std::string_view flag) const;
  std::optional<int64_t> integer(std::string_view flag, int64_t least, int64_t most = INT64_MAX) const;
  std::optional<double> number(std::string_view flag, double least, double most) const;
  // A count above 0 that may end in K, M, G or T, each 1024 times the one before.
  std::optional<uint64_t> amount(std::string_view flag) const;
  std::optional<std::string> existing_folder(std::string_view flag) const;
  // A folder, or a path at which one can be made.
  std::optional<std::string> output_folder(std::string_view flag) const;
  // The value's place among `choices`.
  std::optional<size_t> choice(std::string_view flag, const std::vector<std::string_view>& choices) const;
};

}  // namespace rastr
