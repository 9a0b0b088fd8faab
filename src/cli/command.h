#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/arguments.h"

namespace rastr {

enum class ExitStatus { done = 0, differs = 1, usage = 2, failed = 3 };

// The parser, --help, the manual page and shell completion are all made from these descriptions.

struct Flag {
  std::string_view name;   // such as "--size"
  std::string_view value;  // its name in the help; empty for a switch. FILE, DIR and PATH complete as such
  std::string help;        // one sentence or two, with no full stop at the end
  std::vector<std::string_view> words{};  // values for the shell to offer
  std::string_view short_name{};          // such as "-o"
};

struct FlagGroup {
  std::string_view title;
  std::vector<Flag> flags;
};

struct Example {
  std::string_view purpose;
  std::string_view line;
};

struct Command {
  std::string_view usage;  // after the command's name, such as "A B [-o DIFF.png]"
  std::string_view description;
  size_t min_operands = 0;
  size_t max_operands = 0;
  std::vector<FlagGroup> groups{};
  std::vector<Example> examples{};
  // May throw: a UsageError gives ExitStatus::usage, and anything else ExitStatus::failed.
  ExitStatus (*run)(const Arguments&) = nullptr;
  std::vector<std::string_view> operand_words{};  // for the shell to offer in place of files
};

inline constexpr size_t any_number = ~size_t{0};

// Every command also takes --help, and the operands are then not counted. Throws a UsageError.
Arguments parse_arguments(const Command& command, const std::vector<std::string>& words);

}  // namespace rastr
