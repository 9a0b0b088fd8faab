#pragma once

#include <string>
#include <vector>

#include "support/temp_folder.h"

namespace rastr::testing {

struct ProgramRun {
  int status = 0;  // 128 + the signal, when one ended it
  std::string out;
  std::string err;
};

// Runs rastr with `folder` as its working folder.
ProgramRun run_rastr(const TempFolder& folder, const std::vector<std::string>& arguments);

// Runs a bash script there, with rastr on its PATH: for pipes, ulimit and signals.
ProgramRun run_shell(const TempFolder& folder, const std::string& script);

}  // namespace rastr::testing
