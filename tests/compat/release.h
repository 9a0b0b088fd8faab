#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <string>
#include <vector>

#include "platform/escape.h"
#include "platform/file_bytes.h"
#include "platform/path_text.h"
#include "platform/strings.h"
#include "support/paths.h"
#include "support/run_program.h"

namespace rastr::testing {

// The lines of a file in tests/compat/, without blank ones and comments.
inline std::vector<std::string> recorded_lines(const std::string& name) {
  std::vector<std::string> lines = split(FileBytes::read(source_path("tests/compat/" + name)).view(), '\n');
  std::erase_if(lines, [](const std::string& line) { return line.empty() || line[0] == '#'; });
  return lines;
}

// A line that starts with "$ ", and the lines up to the next such one.
struct RecordedCommand {
  std::string command;
  std::vector<std::string> results{};
};

inline std::vector<RecordedCommand> recorded_commands(const std::string& name) {
  std::vector<RecordedCommand> commands;
  for (const std::string& line : recorded_lines(name)) {
    if (line.starts_with("$ ")) {
      commands.push_back({line.substr(2)});
    } else {
      commands.at(commands.size() - 1).results.push_back(line);
    }
  }
  return commands;
}

// A folder with copies of the frozen scenes/ and models/, in which `rastr` is the program that the
// environment variable RASTR_UNDER_TEST names, or else the one just built.
class Release : public ::testing::Test {
 protected:
  Release() {
    const char* other = std::getenv("RASTR_UNDER_TEST");
    const std::string program = other != nullptr ? absolute_path(other) : program_path();
    const ProgramRun setup = run_shell(folder, "cp -R " + quote_shell(source_path("tests/compat")) +
                                                   "/{scenes,models} . && mkdir bin out && ln -s " +
                                                   quote_shell(program) + " bin/rastr && test -x bin/rastr");
    EXPECT_EQ(setup.status, 0) << program << " can't be run. " << setup.err;
  }

  ProgramRun run(const std::string& script) const {
    return run_shell(folder, "PATH=$PWD/bin:$PATH\n" + script);
  }

  TempFolder folder;
};

}  // namespace rastr::testing
