#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "platform/escape.h"
#include "platform/file_bytes.h"
#include "platform/strings.h"
#include "support/paths.h"
#include "support/run_program.h"

namespace rastr::testing {

// The lines of a file in a release's folder, without blank ones and comments.
inline std::vector<std::string> recorded_lines(const std::string& release, const std::string& name) {
  std::vector<std::string> lines =
      split(FileBytes::read(source_path("tests/compat/" + release + "/" + name)).view(), '\n');
  std::erase_if(lines, [](const std::string& line) { return line.empty() || line[0] == '#'; });
  return lines;
}

// A line that starts with "$ ", and the lines up to the next such one.
struct RecordedCommand {
  std::string command;
  std::vector<std::string> results{};
};

inline std::vector<RecordedCommand> recorded_commands(const std::string& release, const std::string& name) {
  std::vector<RecordedCommand> commands;
  for (const std::string& line : recorded_lines(release, name)) {
    if (line.starts_with("$ ")) {
      commands.push_back({line.substr(2)});
    } else {
      commands.at(commands.size() - 1).results.push_back(line);
    }
  }
  return commands;
}

// The folders of tests/compat/.
inline const std::vector<std::string> releases = {"1.0", "1.1"};

// A folder with copies of a release's frozen inputs and of 1.0's models/, in which `rastr` is the program
// that the environment variable RASTR_UNDER_TEST names, or else the one just built.
class Release : public ::testing::TestWithParam<std::string> {
 protected:
  Release();

  ProgramRun run(const std::string& script) const {
    return run_shell(folder, "PATH=$PWD/bin:$PATH\n" + script);
  }

  TempFolder folder;
};

}  // namespace rastr::testing
