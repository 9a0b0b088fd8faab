#pragma once

#include <string>

#include "picture/outcome.h"

namespace rastr {

// The line of --stats, with its newline.
std::string stats_line(const std::string& input, const Outcome& outcome);

}  // namespace rastr
