#pragma once

#include <string_view>

namespace rastr {

// To standard output, as it is. Throws an Error when it can't be written.
void print(std::string_view text);

// One line on standard error, "rastr: " and the text made safe for a terminal.
void print_error(std::string_view text);
void print_warning(std::string_view text);

}  // namespace rastr
