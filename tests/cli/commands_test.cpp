#include "cli/commands.h"

#include <gmock/gmock.h>

#include "support/workshop.h"

namespace rastr::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::MatchesRegex;
using ::testing::StartsWith;

using Commands = Workshop;

TEST_F(Commands, HelpAndVersionGoToStandardOutput) {
  EXPECT_THAT(output_of("rastr --version"), MatchesRegex("rastr [0-9]+\\.[0-9]+\\.[0-9]+\n"));
  EXPECT_THAT(output_of("rastr --help"), HasSubstr("Examples:"));
  for (const CommandEntry& entry : all_commands()) {
    const std::string name(entry.name);
    const std::string help = output_of("rastr " + name + " --help");
    EXPECT_THAT(help, StartsWith("Usage: rastr " + name));
    EXPECT_THAT(help, HasSubstr("Examples:"));
    EXPECT_EQ(output_of("rastr help " + name), help);
  }
}

TEST_F(Commands, AWrongCommandLineIsStatus2AndWritesNothing) {
  const std::string before = files_in(".");
  for (const auto& [line, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "a command is needed"},
           {"rendr scene.json", "did you mean \"render\""},
           {"scene.json", "rastr render scene.json"},
           {"render", "no input"},
           {"render scene.json --sise 4", "did you mean \"--size\""},
           {"render scene.json -x", "unknown flag \"-x\"\n"},
           {"render scene.json --size", "--size needs a value"},
           {"render scene.json --grid=no", "--grid takes no value"},
           {"render - -", "only once"},
           {"thumb part.stl", "needs -o"},
           {"info", "too few"},
           {"info scene.json part.stl", "too many"},
           {"completion fish", "bash or zsh"},
           {"render scene.json part.stl -o -", "both be written to standard output"},
           {"render scene.json part.stl --name x.png", "scene.json and part.stl would both"},
           {"thumb part.stl -o x.png --repeat 2", "unknown flag"}}) {
    expect_failure("rastr " + line, 2, message);
  }
  for (const char* flags : {

           "--size 0",
           "--size 4x",
           "--size 4x4x4",
           "--size -4",
           "--size 131073",
           "--samples 0",
           "--samples 65",
           "--threads 0",
           "--threads two",
           "--simd mmx",
           "--shard 0/2",
           "--shard 3/2",
           "--shard 1",
           "--set width=3",
           "--set /image/width",
           "--repeat 0",
           "--view behind",
           "--view 0,91",
           "--background pinkish",
           "--up w",
           "--look matte",
           "--format tiff",
           "--quality 101",
           "--quality 50",
           "--scene scene.json --grid",
           "--outputs heat",
           "--timeout -1",
           "--memory 2X",
           "--max-triangles 0",
           "--root none",
           "--animate",
           "--fps 5",
           "--name '{nome}'",

           "-o out.tiff",
           "--frames 0",
           "--frames 2 -o -",
           "--frames 2 --animate -o a.jpg",
           "-o out",
           "-o ''",
           "--turntable 2 --animate -o a.jpg",
           "--incremental -o /dev/null",
           "--stats a.png -o a.png",
           "--stats scene.json",
           "--print-scene -o -"}) {
    expect_failure(std::string("rastr render scene.json ") + flags, 2, "see 'rastr render --help'");
  }
  EXPECT_EQ(files_in("."), before);
}

TEST_F(Commands, InfoDescribesAModelInItsOwnAxes) {
  EXPECT_EQ(
      output_of("rastr info part.stl --json | jq -c '[.triangles, .lines, .points, .bounds, .up, .format]'"),
      "[4,0,0,{\"min\":[0,0,0],\"max\":[1,2,3]},\"z\",\"stl\"]\n");
  EXPECT_EQ(output_of("rastr info --json model.obj | jq -c .files"), "[\"model.mtl\",\"skin.png\"]\n");
  EXPECT_THAT(output_of("rastr info - < part.stl"), HasSubstr("triangles  4\n"));
  expect_failure("rastr info none.obj", 3, "none.obj");
}

TEST_F(Commands, InfoCountsAScenesInstances) {
  folder.write("two.json", R"({"meshes": {"m": {"file": "part.stl"}}, "objects": [
    {"name": "a", "mesh": "m"}, {"name": "b", "mesh": "m", "transform": [{"translate": [4, 0, 0]}]}]})");
  EXPECT_EQ(output_of("rastr info two.json --json | jq -c '[.triangles, .meshes, .bounds.max, .objects]'"),
            "[8,1,[5,2,3],[\"a\",\"b\"]]\n");
}

TEST_F(Commands, InitWritesASceneThatRendersAndNeverOverwrites) {
  output_of("rastr init new.json && rastr render new.json --size 40");
  EXPECT_NE(image("new.png").at(20, 24), image("new.png").at(0, 0));
  const std::string scene = folder.read("scene.json");
  expect_failure("rastr init", 3, "never overwrites");
  EXPECT_EQ(folder.read("scene.json"), scene);
}

TEST_F(Commands, TheSchemaIsJson) {
  EXPECT_EQ(output_of("rastr schema | jq '.properties | has(\"camera\")'"), "true\n");
}

TEST_F(Commands, BashCompletesCommandsFlagsValuesAndFiles) {
  const auto complete = [&](const std::string& words) {
    return output_of("source <(rastr completion bash); set +e; COMP_WORDS=(rastr " + words +
                     "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _rastr; echo \"${COMPREPLY[*]}\"");
  };
  EXPECT_EQ(complete("th"), "thumb\n");
  EXPECT_EQ(complete("thumb --incr"), "--incremental\n");
  EXPECT_EQ(complete("render --simd a"), "auto avx2 avx512\n");
  EXPECT_EQ(complete("render --look = c"), "clay\n");
  EXPECT_EQ(complete("render --root mod"), "models\n");
  EXPECT_EQ(complete("info pa"), "part.stl\n");
}

TEST_F(Commands, TheManualAndZshsCompletionAreSoundAndWhole) {
  const std::string manual = output_of("rastr manual | groff -man -ww -Tascii -P-cbou");
  const std::string zsh = output_of("rastr completion zsh | tee _rastr; zsh -n _rastr");
  for (const CommandEntry& entry : all_commands()) {
    for (const FlagGroup& group : entry.describe().groups) {
      for (const Flag& flag : group.flags) {
        EXPECT_THAT(manual, HasSubstr(std::string(flag.name)));
        EXPECT_THAT(zsh, HasSubstr(std::string(flag.name)));
      }
    }
  }
}

}  // namespace
}  // namespace rastr::testing
