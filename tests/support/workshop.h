#pragma once

#include <gtest/gtest.h>

#include <string>

#include "image/image.h"
#include "support/run_program.h"

namespace rastr::testing {

// A folder in which to run the program, with these in it:
//   scene.json    32x24, a red square on blue, 2 units from an orthographic camera
//   model.obj     a tetrahedron, with model.mtl and the texture skin.png
//   part.stl      the same shape
//   models/       a.obj, b.stl and sub/c.off
class Workshop : public ::testing::Test {
 protected:
  Workshop();

  // The script stops at its first failing command.
  ProgramRun run(const std::string& script) const;
  // Its standard output. It must succeed, and say nothing on standard error.
  std::string output_of(const std::string& script) const;
  // It must end with `status`, and have `message` on standard error.
  void expect_failure(const std::string& script, int status, const std::string& message) const;

  // The files below a folder, hidden ones too, in order and with a space between.
  std::string files_in(const std::string& relative) const;
  Image image(const std::string& relative) const;

  TempFolder folder;
};

}  // namespace rastr::testing
