#pragma once

#include <string>
#include <vector>

#include "cli/command.h"

namespace rastr {

// Runs the command line, less the program's name, and prints whatever goes wrong.
ExitStatus run_program(const std::vector<std::string>& words);

}  // namespace rastr
