#include "cli/golden/boxes.h"
#include "platform/strings.h"
#include "support/workshop.h"

namespace rastr::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

class CheckModels : public Workshop {
 protected:
  CheckModels() { write_box({0, 0, 0}, {1, 2, 3}); }

  void write_box(DVec3 low, DVec3 high) const { folder.write("parts/box.obj", obj_box("box", low, high)); }
  ProgramRun check(const std::string& arguments) const {
    return run("rastr check --golden golden " + arguments);
  }

  ProgramRun accept(const ProgramRun& failed) const {
    const size_t start = failed.out.find("to accept: ") + 11;
    return run(failed.out.substr(start, failed.out.find('\n', start) - start));
  }
};

TEST_F(CheckModels, AFoldersModelIsCheckedOnceItHasAGoldenImage) {
  expect_failure("rastr check models --golden golden", 3, "3 models left out");
  ASSERT_EQ(check("models/a.obj --size 24 --update").status, 0);
  EXPECT_THAT(check("models").out, ::testing::StartsWith("1 passed; 2 models left out"));
  folder.write("models/a.obj", folder.read("parts/box.obj"));
  const ProgramRun replaced = check("models");
  EXPECT_EQ(replaced.status, 1);
  EXPECT_EQ(accept(replaced).status, 0);
  EXPECT_EQ(image("golden/a.obj.png").width, 24);

  folder.write("models/package.json", R"({"name": "parts"})");
  EXPECT_THAT(check("models --models --size 24").out, HasSubstr("\n1 passed, 2 missing\n"));
}

TEST_F(CheckModels, ViewsAndSizesTakeLists) {
  const std::string flags = "parts --models --view front,top --size 16,24x12";
  ASSERT_EQ(check(flags + " --update").status, 0);
  EXPECT_EQ(files_in("golden"),
            "box.obj.front.16.png box.obj.front.24x12.png box.obj.top.16.png box.obj.top.24x12.png");
  EXPECT_EQ(check(flags + " --prune").out, "4 passed\n");
  write_box({0, 0, 0}, {1, 2, 1});
  EXPECT_EQ(accept(check(flags)).status, 0);
  EXPECT_EQ(check("parts --view front,top --size 16,24x12").out, "4 passed\n");
}

TEST_F(CheckModels, SizeAndPositionAreRecorded) {
  ASSERT_EQ(check("parts --models --size 24 --update").status, 0);
  write_box({0, 0, 0}, {1.000001, 2, 3});
  EXPECT_EQ(check("parts").status, 0);
  write_box({-0.5, -1, -1.5}, {1.5, 3, 4.5});
  const ProgramRun scaled = check("parts --report report");
  EXPECT_EQ(scaled.status, 1);
  EXPECT_THAT(scaled.out, HasSubstr("the model's size is 2 x 4 x 6, not 1 x 2 x 3"));
  EXPECT_EQ(files_in("report/expected"), "box.obj.png");
  write_box({0, 8, 0}, {1, 10, 3});
  const ProgramRun shifted = check("parts");
  EXPECT_THAT(shifted.out, HasSubstr("the model's position moved by (0, 8, 0)"));
  EXPECT_EQ(accept(shifted).status, 0);
  EXPECT_EQ(check("parts").out, "1 passed\n");
}

TEST_F(CheckModels, AnImageWithoutARecordPassesAndAnUpdateAddsOne) {
  ASSERT_EQ(run("mkdir golden; rastr render parts/box.obj --size 24 -o golden/box.obj.png").status, 0);
  write_box({0, 0, 0}, {2, 4, 6});
  EXPECT_EQ(check("parts").out, "1 passed\n");
  EXPECT_THAT(check("parts --update").out, HasSubstr("are now recorded"));
  EXPECT_EQ(check("parts --update").out, "1 passed\n");
  write_box({0, 0, 0}, {1, 2, 3});
  EXPECT_EQ(check("parts").status, 1);

  folder.write("golden/box.obj.png", replace_all(folder.read("golden/box.obj.png"), "bounds", "rounds"));
  expect_failure("rastr check parts --golden golden", 3,
                 "box.obj.png: the record that was stored with this image is damaged");
}

TEST_F(CheckModels, ABaseMakesNamesIndependentOfTheOtherInputs) {
  folder.write("a/x.obj", folder.read("models/a.obj"));
  folder.write("b/x.obj", folder.read("parts/box.obj"));
  ASSERT_EQ(check("--base . --size 16 --update --files-from <(echo a/x.obj)").status, 0);
  const ProgramRun both = check("--base . --size 16 --files-from <(ls ?/x.obj)");
  EXPECT_THAT(both.out, has_all("missing golden/b/x.obj.png", "1 passed, 1 missing"));
  EXPECT_EQ(accept(both).status, 0);
  EXPECT_EQ(check("--base . a --prune").out, "1 passed\n");
  EXPECT_EQ(files_in("golden"), "a/x.obj.png b/x.obj.png");
  expect_failure("rastr check b/x.obj --base a --golden golden", 3, "outside the folder given by --base");
}

std::string two_boxes(const std::string& more, const std::string& lamp) {
  return "{" + more + R"("image": {"width": 32, "height": 32, "antialias": 1},
    "camera": {"eye": [0, 0, 5], "projection": {"type": "orthographic", "height": 4, "near": 1, "far": 8}},
    "materials": {"flat": {"shading": "unlit", "color": "#ff0000"}},
    "objects": [)" +
         lamp +
         R"({"name": "desk", "mesh": {"shape": "box"}, "material": "flat", "transform": [{"translate": [1, 0, 0]}]}]})";
}

std::string lamp_at(const std::string& place) {
  return R"({"name": "lamp", "mesh": {"shape": "box"}, "material": "flat", "transform": [{"translate": [)" +
         place + "]}]},";
}

TEST_F(CheckModels, AFailureNamesAnObjectThatWasRemovedOrHasLeft) {
  folder.write("room.json", two_boxes("", lamp_at("-1, 0, 0")));
  ASSERT_EQ(check("room.json --update").status, 0);
  folder.write("room.json", two_boxes("", ""));
  EXPECT_THAT(check("room.json").out, HasSubstr("on \"lamp\" (removed, 64 px);"));
  folder.write("room.json", two_boxes("", lamp_at("-1, 1.5, 0")));
  EXPECT_THAT(check("room.json").out, HasSubstr("on \"lamp\" (128 px);"));
}

TEST_F(CheckModels, ASceneCanHaveItsOtherOutputsChecked) {
  const std::string key = R"("check": {"outputs": ["depth", "normals", "ids"]},)";
  folder.write("rooms/room.json", two_boxes(key, lamp_at("-1, 0, 0")));
  ASSERT_EQ(check("rooms --update").status, 0);
  EXPECT_EQ(files_in("golden"), "room.depth.png room.ids.png room.normals.png room.png");
  EXPECT_EQ(
      output_of("rastr render rooms -o out --outputs depth; rastr diff --exact {out,golden}/room.depth.png"),
      "match: identical\n");
  EXPECT_EQ(check("rooms --prune").out, "4 passed\n");

  // 0.002 of the far plane's 8 is 16 steps of 65535, and far less than one of 255.
  folder.write("rooms/room.json", two_boxes(key, lamp_at("-1, 0, 0.002")));
  EXPECT_THAT(check("rooms").out,
              has_all("changed golden/room.depth.png", " of 65535", "\"lamp\"", "3 passed, 1 changed"));
  // An object out of view shifts the ids of those after it by only 1.
  folder.write("rooms/room.json", two_boxes(key, lamp_at("-1, 0, 0") + lamp_at("50, 0, 0")));
  EXPECT_THAT(check("rooms").out,
              ::testing::AllOf(HasSubstr("changed golden/room.ids.png"), Not(HasSubstr("depth"))));
}

TEST_F(CheckModels, AListOfInputsMayBeSavedAsWindowsSavesText) {
  ASSERT_EQ(check("parts/box.obj --size 16 --update").status, 0);
  for (const std::string list :
       {R"(printf '\xef\xbb\xbfparts/box.obj\r\n')", R"(printf 'parts/box.obj\r\n' | iconv -t UTF-16)"})
    EXPECT_EQ(check("--size 16 --files-from <(" + list + ")").out, "1 passed\n") << list;
}

}  // namespace
}  // namespace rastr::testing
