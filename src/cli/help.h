#pragma once

#include <string>
#include <vector>

#include "cli/commands.h"

namespace rastr {

std::string program_help();
std::string command_help(const CommandEntry& entry);

// The parts that the help and the manual page share.

inline constexpr std::string_view program_summary =
    "render 3D scenes and models to images, with no GPU or display";
std::string program_description();
std::vector<Example> program_examples();

struct Definition {
  std::string term;
  std::string meaning;
};
std::vector<Definition> exit_status_definitions();
std::vector<Definition> flag_definitions(const FlagGroup& group);

}  // namespace rastr
