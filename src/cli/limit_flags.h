#pragma once

#include <string>

#include "cli/command.h"
#include "platform/limits.h"

namespace rastr {

// --root, and a flag for each of the Limits.
FlagGroup limit_flags();

Limits read_limits(const Arguments& arguments);

// Empty when there is none.
std::string read_root(const Arguments& arguments);

}  // namespace rastr
