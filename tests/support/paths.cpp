#include "support/paths.h"

namespace rastr::testing {

std::string source_path(const std::string& relative) {
  return RASTR_SOURCE_DIR "/" + relative;
}

std::string program_path() {
  return RASTR_PROGRAM;
}

}  // namespace rastr::testing
