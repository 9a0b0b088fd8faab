#include <gmock/gmock.h>

#include "support/workshop.h"

namespace rastr::testing {
namespace {

using ::testing::HasSubstr;

class Subject : public Workshop {
 protected:
  Subject() {
    folder.write("stray.obj",
                 folder.read("models/a.obj") + "v 900 0 0\nv 900.01 0 0\nv 900 0.01 0\nf 5 6 7\n");
  }

  std::string warnings_of(const std::string& script) const {
    const ProgramRun result = run(script);
    EXPECT_EQ(result.status, 0) << script << result.err;
    return result.err;
  }
  std::string warnings_with(const std::string& flags) const {
    return warnings_of("rastr render scene.json " + flags);
  }
};

TEST_F(Subject, AStrayIsNamedAndThePictureIsThatOfTheRest) {
  EXPECT_THAT(warnings_of("rastr thumb stray.obj -o stray.png --print-scene > printed.json"),
              HasSubstr("stray.obj: left out 1 far triangle"));
  output_of("rastr thumb models/a.obj -o clean.png; cmp clean.png stray.png");
  output_of("rastr render -q printed.json -o printed.png; cmp clean.png printed.png");
  EXPECT_EQ(
      output_of("jq .meshes.model.drop_strays printed.json; rastr info stray.obj --json | jq .triangles"),
      "true\n5\n");
}

TEST_F(Subject, StraysCanBeKept) {
  for (const std::string flags : {"--keep-strays", "--set /meshes/model/drop_strays=false"})
    EXPECT_EQ(output_of("rastr thumb -q stray.obj -o a.png --stats - " + flags + " | jq .triangles"), "5\n");
}

TEST_F(Subject, AUsersSceneFitsTheModelWithoutItsStrays) {
  folder.write("set.json", R"({"camera": {"eye": [1, 1, 2]}, "objects": [{"mesh": "model"}]})");
  output_of(
      "rastr thumb -q stray.obj models/a.obj --scene set.json -o out; cmp out/stray.obj.png out/a.obj.png");
}

TEST_F(Subject, InvisibleSplatsAreDropped) {
  const auto splats = [](const std::string& color, const std::string& opacities) {
    return R"(printf 'ply\nformat ascii 1.0\nelement vertex 3\n' > a.ply; printf 'property float %s\n' x y z )" +
           color +
           R"( opacity >> a.ply; printf 'end_header\n0 0 0 1 1 1 %s\n1 0 0 1 1 1 %s\n9 0 0 1 1 1 %s\n' )" +
           opacities + " >> a.ply; rastr info a.ply --json";
  };
  const std::string pick = " | jq -c '[.points, .bounds.max[0], .warnings]'";
  EXPECT_EQ(run(splats("f_dc_{0,1,2}", "4 -1 -6") + pick).out,
            "[2,1,[\"a.ply: left out 1 splat with an opacity under 5%\"]]\n");
  EXPECT_EQ(run(splats("f_dc_{0,1,2}", "-6 -6 -6") + pick).out, "[3,9,[]]\n");
  EXPECT_EQ(run(splats("red green blue", "4 -1 -6") + pick).out, "[3,9,[]]\n");
}

TEST_F(Subject, ACompressedSplatFileIsNamed) {
  folder.write(
      "a.ply",
      "ply\nformat binary_little_endian 1.0\nelement chunk 1\nproperty float min_x\nelement vertex 1\n"
      "property uint packed_position\nproperty uint packed_color\nend_header\n123412341234");
  expect_failure("rastr thumb a.ply -o a.png", 3, "a.ply: this is a compressed Gaussian splat file");
}

TEST_F(Subject, ABlankPictureGivesAWarningWithItsCause) {
  for (const auto& [flags, cause] : std::initializer_list<std::pair<const char*, const char*>>{
           {"--set /objects=[]", "no objects"},
           {"--set /camera/target=[0,0,9]", "around [0, 0, 0], lie behind the camera"},
           {"--set /camera/eye=[0,0,20]", "beyond the camera's \"far\""},
           {"--set /camera/eye=[0,0,0.5]", "nearer than the camera's \"near\""},
           {"--set /camera/eye=[9,0,2] --set /camera/target=[9,0,0]", "outside the camera's view"},
           {"--set /camera/eye=[0,0,-2] --set /state/cull=back", "every face is culled"},
           {"--set /camera/eye=[2,0,0]", "edge-on"},
           {"--background transparent --set /objects/0/material/color=#ff000000", "transparent"}}) {
    EXPECT_THAT(warnings_with(flags), HasSubstr(cause)) << flags;
  }
  EXPECT_THAT(warnings_of("rastr check scene.json --set /objects=[] --golden golden --update"),
              HasSubstr("scene.json: nothing is in view"));
}

TEST_F(Subject, APictureOfOneColourOnPurposeGivesNone) {
  EXPECT_EQ(warnings_with("--background red"), "");
  EXPECT_EQ(warnings_with("--set /camera/projection/height=0.1"), "");
  EXPECT_EQ(warnings_with("--turntable 4"), "");  // two frames are edge-on
  EXPECT_EQ(warnings_with("--outputs depth --set /state/color_mask=[false,false,false,false]"), "");
}

}  // namespace
}  // namespace rastr::testing
