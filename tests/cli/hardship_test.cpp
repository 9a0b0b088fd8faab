#include <gmock/gmock.h>

#include <array>

#include "platform/strings.h"
#include "support/paths.h"
#include "support/workshop.h"

namespace rastr::testing {
namespace {

class Hardship : public Workshop {
 protected:
  Hardship() { folder.write("out/a.png", "old"); }

  void expect_old_output_alone() const {
    EXPECT_EQ(files_in("out"), "a.png");
    EXPECT_TRUE(folder.read("out/a.png") == "old");
  }

  // Minutes of work on any machine.
  const std::string endless =
      "--size 2048x131072 --samples 64 --set /image/antialias/shading=sample "
      "--set /image/antialias/pattern=random --set /camera/projection/height=1";
};

TEST_F(Hardship, ABadSceneLeavesTheOldOutput) {
  expect_failure("echo '{\"imgae\": {}}' > bad.json; rastr render bad.json -o out/a.png", 3, "bad.json:1");
  expect_failure("echo '[1, ' > bad.json; rastr render bad.json -o out/a.png", 3, "bad.json:");
  expect_failure("mkfifo pipe.obj; rastr render pipe.obj -o out/a.png", 3, "not a regular file");
  expect_old_output_alone();
}

TEST_F(Hardship, AFullDisk) {
  expect_failure("rastr render scene.json -o /dev/full", 3, "No space left");
  expect_failure("rastr render scene.json -o - > /dev/full", 3, "standard output");
  expect_failure("rastr info part.stl > /dev/full", 3, "No space left");
  expect_failure("rastr render scene.json --stats /dev/full", 3, "No space left");
  EXPECT_TRUE(folder.has("scene.png"));
  expect_failure("ulimit -f 1; rastr render part.stl -o out/a.png", 3, "File too large");
  expect_old_output_alone();
}

TEST_F(Hardship, AReadOnlyFolder) {
  // Root can write anywhere until it gives that up.
  const std::string as_user = "$([ $(id -u) = 0 ] && echo setpriv --bounding-set=-dac_override) ";
  expect_failure("chmod a-w out; " + as_user + "rastr render scene.json -o out/a.png", 3,
                 "Permission denied");
  expect_failure(as_user + "rastr thumb models -o out/new", 3, "can't make the folder");
  output_of("chmod u+w out");
  expect_old_output_alone();
}

TEST_F(Hardship, AClosedPipeOrDescriptor) {
  expect_failure("rastr render part.stl -o - --format bmp | head -c 1", 3, "Broken pipe");
  expect_failure("rastr render scene.json -o - >&-", 3, "standard output");
  output_of(
      "rm skin.png; rastr thumb model.obj -o a.png 2>&- >&- <&-; rastr thumb model.obj -q -o - | cmp a.png");
}

TEST_F(Hardship, DevicesStayDevices) {
  output_of(
      "rastr render scene.json -o /dev/null; rastr thumb models -o /dev/null --stats /dev/null; test -c "
      "/dev/null");
}

TEST_F(Hardship, RunningOutOfMemory) {
  expect_failure("ulimit -v 200000; rastr render scene.json --size 12000 --format bmp -o out/a.png", 3,
                 "out of memory");
  expect_old_output_alone();
  output_of("ulimit -v 100000; rastr thumb models " + bunny_path + " -o small --threads 64");
}

TEST_F(Hardship, MemoryMayRunOutAtAnyPoint) {
  const std::string sweep =
      "for kilobytes in $(seq 16000 1000 36000) 200000; do (ulimit -v $kilobytes; rastr thumb " + bunny_path +
      " -o a.png 2> /dev/null) && echo 0 || echo $?; done";
  EXPECT_THAT(output_of(sweep + " | sort -u"), "0\n3\n");
}

TEST_F(Hardship, ATallPictureNeedsLittleMemory) {
  output_of("ulimit -v 100000; rastr render scene.json --size 512x100000 -o /dev/null");
}

TEST_F(Hardship, ASignalLeavesTheOldOutput) {
  for (const auto& [signal, status] :
       {std::pair("INT", 130), std::pair("TERM", 143), std::pair("KILL", 137)}) {
    const ProgramRun result = run("set -m; rastr render scene.json -o out/a.png " + endless + R"sh( &
      until [[ $(readlink /proc/$!/fd/*) == */out/* ]]; do kill -0 $!; sleep 0.01; done
      kill -)sh" + signal + " $!; wait $!");
    EXPECT_EQ(result.status, status) << result.err;
    expect_old_output_alone();
  }
}

TEST_F(Hardship, ATimeoutGivesUpOnOneInput) {
  expect_failure("rastr render scene.json " + endless +
                     " --print-scene > a.json\n"
                     "rastr render a.json scene.json -o out --timeout 1",
                 3, "a.json: timed out");
  output_of("rm out/scene.png");
  expect_old_output_alone();
}

TEST_F(Hardship, AnOutputNeverOverwritesAnInput) {
  const std::string sums = "sha256sum scene.json model.obj model.mtl skin.png part.stl";
  const std::string before = output_of(sums + "; ln -s skin.png link.png; ln skin.png hard.png");
  for (const char* line : {"scene.json -o ./scene.json --format png",
                           "- -o scene.json --format png < scene.json", "model.obj -o skin.png",
                           "model.obj -o link.png", "model.obj -o hard.png", "model.obj --stats model.mtl",
                           "model.obj --depfile model.mtl", "model.obj --contact-sheet skin.png"}) {
    EXPECT_GE(run(std::string("rastr render --size 8 ") + line).status, 2) << line;
  }
  expect_failure("rastr render model.obj -o skin.png", 3, "skin.png: this file is an input");
  EXPECT_EQ(output_of(sums), before);
}

TEST_F(Hardship, NorAnotherInputsTexture) {
  const std::string texture = folder.read("skin.png");
  expect_failure("cp scene.json skin.json; rastr render skin.json model.obj --size 8", 3,
                 "skin.png: this file is an input");
  EXPECT_TRUE(folder.read("skin.png") == texture);
  EXPECT_TRUE(folder.has("model.obj.png"));
}

TEST_F(Hardship, EachLimitNamesItsFlag) {
  folder.write("textured.json",
               R"({"objects": [{"mesh": {"shape": "box"}, "material": {"texture": {"file": "skin.png"}}}]})");
  folder.write("deep.json",
               R"({"objects": [{"children": [{"children": [{"children": [{"children": [{"children": [
    {"mesh": {"shape": "box"}}, {"mesh": {"shape": "box"}}]}]}]}]}]}]})");
  for (const auto& [input, flag] : std::vector<std::pair<std::string, std::string>>{
           {"scene.json", "--max-image-pixels"},
           {"part.stl", "--max-samples"},
           {"textured.json", "--max-texture-pixels"},
           {"part.stl", "--max-triangles"},
           {"deep.json", "--max-instances"},
           {"deep.json", "--max-nesting"},
           {assimp_models + "3MF/box.3mf", "--max-decompressed"}}) {
    const std::string line = "rastr render --size 8 -o /dev/null " + join(std::array{input, flag}, " ");
    expect_failure(line + " 1", 3, flag + " raises it");
    output_of(line + (flag == "--max-nesting" ? " 50" : " 1M"));
  }
  expect_failure("rastr render scene.json --size 100000 -o /dev/null", 3, "--max-image-pixels");
}

TEST_F(Hardship, TheRootHoldsReferencesIn) {
  folder.write("models/s.json", R"({"objects": [{"mesh": {"file": "link.stl"}}]})");
  output_of("ln -s ../part.stl models/link.stl; rastr render models/s.json --size 8 --root .");
  expect_failure("rastr render models/s.json --root models", 3, "--root");
  expect_failure("rastr info models/s.json --root models", 3, "--root");
}

TEST_F(Hardship, TheLocaleChangesNothing) {
  const std::string script =
      "rastr info model.obj; rastr thumb model.obj --view 10.5,2.5 --size 16 -o - --timeout 60.5";
  output_of("mkdir locales; localedef -i de_DE -f ISO-8859-1 locales/de_DE");
  const std::string german = "export LOCPATH=$PWD/locales; exec 2> /dev/null; export LC_ALL=de_DE; ";
  ASSERT_EQ(output_of(german + "env printf %.1f 1"), "1,0");
  EXPECT_TRUE(output_of(german + script) == output_of(script));
}

}  // namespace
}  // namespace rastr::testing
