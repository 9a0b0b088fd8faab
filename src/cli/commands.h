#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cli/command.h"

namespace rastr {

// A new command is one file, and one line each here and in commands.cpp.
Command render_command();
Command thumb_command();
Command check_command();
Command diff_command();
Command info_command();
Command init_command();
Command schema_command();
Command completion_command();
Command manual_command();

// A command is described only when it is wanted, to keep start-up short.
struct CommandEntry {
  std::string_view name;
  std::string_view summary;
  Command (*describe)();
};

std::span<const CommandEntry> all_commands();

// Runs the command line, less the program's name, and prints whatever goes wrong.
ExitStatus run_program(const std::vector<std::string>& words);

}  // namespace rastr
