#pragma once

#include <string>
#include <vector>

#include "cli/command.h"

namespace rastr {

// Every command also takes --help, with which any operands will do. Throws a UsageError.
Arguments parse_arguments(const Command& command, std::vector<std::string> words);

}  // namespace rastr
