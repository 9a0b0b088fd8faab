// What a web service needs of the command line.

#include <gmock/gmock.h>

#include "support/workshop.h"

namespace rastr::testing {
namespace {

using BackEnd = Workshop;

TEST_F(BackEnd, ModelsOnlyRefusesASceneUnderAnyName) {
  output_of("cp scene.json upload.stl; rastr thumb part.stl --models-only --size 8 -o a.png");
  for (const std::string command : {"thumb upload.stl -o b.png", "render - -o b.png < scene.json",
                                    "info upload.stl", "diff - part.stl < scene.json"})
    expect_failure("rastr " + command + " --models-only", 3, "--models-only does not run scenes");
  EXPECT_FALSE(folder.has("b.png"));
  folder.write("stage.json", R"({"objects": [{"mesh": "model"}]})");
  output_of("rastr thumb part.stl --models-only --scene stage.json --size 8 -o a.png");
}

TEST_F(BackEnd, StatsGoToAnInheritedDescriptor) {
  folder.write("parent.py", R"py(
import json, socket, subprocess
for folder in ["/dev/fd/", "/proc/self/fd/"]:
    ours, theirs = socket.socketpair()
    subprocess.run(["rastr", "render", "scene.json", "--stats", folder + str(theirs.fileno())],
                   pass_fds=[theirs.fileno()], check=True)
    print(json.loads(ours.makefile().readline())["status"])
)py");
  EXPECT_EQ(output_of("/usr/bin/python3 parent.py"), "ok\nok\n");
  EXPECT_EQ(output_of("echo 1 > log; rastr render scene.json --stats /dev/fd/7 7>> log; wc -l < log"), "2\n");
  expect_failure("rastr render scene.json --timeout 60 --stats /dev/fd/3 3>&-", 3, "/dev/fd/3: can't write");
}

TEST_F(BackEnd, InfoPrintsAnErrorAsJson) {
  folder.write("bad.obj", "");
  for (const std::string input : {"bad.obj", "missing.stl"}) {
    EXPECT_EQ(run("rastr info --json " + input + " > info").status, 3);
    EXPECT_EQ(output_of("jq -r '.input, (.error | startswith(\"" + input + ":\"))' info"),
              input + "\ntrue\n");
  }
}

TEST_F(BackEnd, ALongContactSheetHasPagesAndListsItsFailures) {
  for (int i = 0; i < 404; ++i) folder.write("many/" + std::to_string(i) + ".json", R"({"objects": []})");
  for (int i = 0; i < 100; ++i) folder.write("many/bad" + std::to_string(i) + ".obj", "");
  EXPECT_EQ(run("rastr thumb many -q -o out --size 4 --contact-sheet sheets/s.png").status, 3);
  EXPECT_EQ(files_in("sheets"), "s.2.png s.png");
  // A cell is at least 96x24, with its label and gaps 104x52.
  EXPECT_EQ(image("sheets/s.2.png").width, 8 + 2 * 104);
  EXPECT_EQ(image("sheets/s.2.png").height, 8 + 2 * 52);
  const int list_height = image("sheets/s.png").height - (8 + 20 * 52);
  EXPECT_TRUE(list_height > 0 && list_height < 4 * 52) << list_height;
}

}  // namespace
}  // namespace rastr::testing
