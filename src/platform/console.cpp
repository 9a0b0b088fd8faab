#include "platform/console.h"

#include <unistd.h>

#include <string>

#include "platform/escape.h"
#include "platform/output_file.h"

namespace rastr {

void print(std::string_view text) {
  write_file("-", text);
}

void print_error(std::string_view text) {
  write_all(STDERR_FILENO, "rastr: " + escape_terminal(text) + "\n");
}

void print_warning(std::string_view text) {
  print_error("warning: " + std::string(text));
}

}  // namespace rastr
