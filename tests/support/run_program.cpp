#include "support/run_program.h"

#include <sys/wait.h>

#include <cstdlib>

#include "platform/escape.h"
#include "platform/path_text.h"
#include "support/paths.h"

namespace rastr::testing {

ProgramRun run_rastr(const TempFolder& folder, const std::vector<std::string>& arguments) {
  std::string script = "exec rastr";
  for (const std::string& argument : arguments) script += " " + quote_shell(argument);
  return run_shell(folder, script);
}

ProgramRun run_shell(const TempFolder& folder, const std::string& script) {
  const TempFolder capture;
  const std::string line = "cd " + quote_shell(folder.path()) +
                           " && PATH=" + quote_shell(folder_of(program_path())) + ":\"$PATH\" exec bash " +
                           quote_shell(capture.write("script", script)) + " </dev/null >" +
                           quote_shell(capture.path("out")) + " 2>" + quote_shell(capture.path("err"));
  const int status = std::system(line.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), capture.read("out"),
          capture.read("err")};
}

}  // namespace rastr::testing
