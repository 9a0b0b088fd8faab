#include "cli/golden/boxes.h"
#include "image/encode.h"
#include "platform/strings.h"
#include "support/workshop.h"

namespace rastr::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

class DiffModels : public Workshop {
 protected:
  DiffModels() { folder.write("old.obj", body); }

  ProgramRun diff(const std::string& arguments) const { return run("rastr diff " + arguments); }

  // The pixels of the third panel that are clearly orange, and clearly blue. The legend lies below.
  std::pair<int, int> changed_pixels(const std::string& arguments) const {
    EXPECT_EQ(diff(arguments + " --size 160 -o change.png").status, 1);
    const Image sheet = image("change.png");
    std::pair<int, int> counts;
    for (int y = 0; y < 180; ++y) {
      for (int x = sheet.width - 160; x < sheet.width; ++x) {
        counts.first += sheet.at(x, y).r > sheet.at(x, y).b + 50 ? 1 : 0;
        counts.second += sheet.at(x, y).b > sheet.at(x, y).r + 50 ? 1 : 0;
      }
    }
    return counts;
  }

  const std::string body = obj_box("body", {0, 0, 0}, {4, 4, 4});
};

TEST_F(DiffModels, AnotherFormatIsTheSameShape) {
  EXPECT_EQ(output_of("rastr diff models/a.obj part.stl --exact"), "match: the same shape\n");
  EXPECT_EQ(diff("model.obj - < part.stl").status, 0);
  for (const std::string format : {"glb", "ply", "stl"}) {
    ASSERT_EQ(run("assimp export old.obj copy." + format).status, 0);
    EXPECT_EQ(diff("old.obj copy." + format).status, 0) << format;
  }
}

TEST_F(DiffModels, PrintsWhatChanged) {
  folder.write("old.obj",
               body + obj_box("knob", {5, 0, 0}, {6, 1, 1}) + obj_box("foot", {0, -2, 0}, {1, -1, 1}));
  folder.write("new.obj",
               body + obj_box("knob", {5, 0.5, 0}, {6, 1.5, 1}) + obj_box("lid", {0, 6, 0}, {4, 7, 4}));
  const ProgramRun text = diff("old.obj new.obj");
  EXPECT_EQ(text.status, 1);
  EXPECT_THAT(text.out, has_all("differ: the largest distance is 3, at (", ", 7, ",
                                "on the new surface of \"lid\"", "size: 6 x 6 x 4 to 6 x 7 x 4",
                                "volume: 66 to 81 (+22.7%)", "area: 108 to 150", "triangles: 36, as before",
                                "added: \"lid\"", "removed: \"foot\"", "moved: \"knob\" by (0, 0.5, 0)"));
  EXPECT_THAT(text.out, Not(HasSubstr("body")));
  EXPECT_THAT(
      output_of("(rastr diff old.obj new.obj --json || true) | python3 -m json.tool --compact"),
      has_all(R"("match":false)", R"("max_distance":3,)", R"("bounds_a":{"min":[0,-2,0],"max":[6,4,4]})",
              R"("bounds_b":{"min":[0,0,0],"max":[6,7,4]})", R"("triangles_a":36,"triangles_b":36)"));
}

TEST_F(DiffModels, TheToleranceIsADistance) {
  folder.write("rounded.obj", obj_box("body", {0, 0, 0}, {4.000002, 4, 4}));
  folder.write("far.obj", obj_box("body", {300, 0, 0}, {304, 4, 4}));
  EXPECT_EQ(diff("old.obj rounded.obj").status, 0);
  EXPECT_EQ(diff("old.obj rounded.obj --exact").status, 1);
  EXPECT_EQ(diff("old.obj far.obj --tolerance 299.9").status, 1);
  EXPECT_THAT(diff("old.obj far.obj --tolerance 300").out, HasSubstr("match: the same shape, to within 300"));
  EXPECT_EQ(diff("old.obj far.obj --ignore-position").status, 0);

  // Survey coordinates need doubles, and a change finer than a float's step there still counts.
  folder.write("site.obj", obj_box("a", {5e6 + 0.1, 0, 0}, {5e6 + 4.1, 4, 4}));
  folder.write("site2.obj", obj_box("a", {5e6 + 0.1, 0, 0}, {5e6 + 4.15, 4, 4}));
  EXPECT_THAT(diff("site.obj site2.obj").out, HasSubstr("the largest distance is 0.05"));
}

TEST_F(DiffModels, ColoursAndTexturesAreReported) {
  ASSERT_EQ(run("mkdir b && cp model.* skin.png b").status, 0);
  EXPECT_EQ(output_of("rastr diff model.obj b/model.obj --appearance"), "match: the same shape\n");
  folder.write("b/skin.png", encode_image(Image(2, 2, {200, 0, 0, 255})));
  EXPECT_THAT(output_of("rastr diff model.obj b/model.obj"),
              HasSubstr("material \"skin\": the texture changed"));
  EXPECT_EQ(diff("model.obj b/model.obj --appearance").status, 1);

  folder.write("paint.mtl", "newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\n");
  const std::string lid = obj_box("lid", {0, 4, 0}, {4, 5, 4});
  folder.write("a.obj", "mtllib paint.mtl\nusemtl red\n" + body + "usemtl blue\n" + lid);
  folder.write("b.obj", "mtllib paint.mtl\nusemtl blue\n" + lid + "usemtl red\n" + body);
  folder.write("c.obj", "mtllib paint.mtl\nusemtl red\n" + body + lid);
  EXPECT_EQ(output_of("rastr diff a.obj b.obj"), "match: the same shape\n");  // though two faces coincide
  EXPECT_THAT(output_of("rastr diff a.obj c.obj"), HasSubstr("colour #0000ff to #ff0000"));

  folder.write("v.obj", "v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nf 1 2 3\n");
  folder.write("w.obj", "v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 1 1\nf 2 3 1\n");
  EXPECT_THAT(output_of("rastr diff v.obj w.obj"), HasSubstr("the vertex colours changed"));
}

TEST_F(DiffModels, ThePictureShowsAChangeWhereverItIs) {
  folder.write("behind.obj", body + obj_box("stud", {1, 1, -1}, {2, 2, 0}));
  folder.write("inside.obj", body + obj_box("core", {1.5, 1.5, 1.5}, {2.5, 2.5, 2.5}));
  for (const std::string changed : {"behind.obj", "inside.obj"}) {
    const auto [orange, blue] = changed_pixels("old.obj " + changed);
    EXPECT_EQ(orange, 0) << changed;
    EXPECT_THAT(blue, ::testing::AllOf(::testing::Gt(300), ::testing::Lt(2500))) << changed;
    const auto [removed, added] = changed_pixels(changed + " old.obj");
    EXPECT_GT(removed, 300) << changed;
    EXPECT_EQ(added, 0) << changed;
  }
  EXPECT_EQ(diff("old.obj inside.obj --size 64 -j 1 -o -").out,
            diff("old.obj inside.obj --size 64 -j 3 -o -").out);
}

TEST_F(DiffModels, NamesStayTextAndInputsStayWhole) {
  folder.write("new.obj", body + obj_box("<img src=x> [a](b) @all \x1b[2J", {5, 0, 0}, {6, 1, 1}));
  const ProgramRun result = diff("old.obj new.obj --size 32 --report report --markdown out/change.md");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.out, Not(HasSubstr("\x1b")));
  EXPECT_THAT(folder.read("report/index.html"),
              ::testing::AllOf(has_all("&lt;img src=x&gt;", "Opposite"), Not(HasSubstr("<img src=x"))));
  EXPECT_THAT(folder.read("out/change.md"),
              has_all("&lt;img src=x&gt; \\[a\\](b) @&#8288;all", "(change-pictures/1.png)"));
  EXPECT_TRUE(folder.has("out/change-pictures/1.png"));
  expect_failure("rastr diff model.obj old.obj -o skin.png", 3, "this file is an input");
}

TEST_F(DiffModels, RefusesWhatItCannotCompare) {
  expect_failure("rastr diff old.obj skin.png", 3, "only with another model");
  expect_failure("rastr diff old.obj old.obj --min-ssim 0.5", 2, "is for images and scenes");
  expect_failure("rastr diff skin.png skin.png --ignore-position", 2, "is for models");
  expect_failure("rastr diff old.obj old.obj --view cabinet -o d.png", 2, "is for scenes");
  expect_failure("rastr diff old.obj old.obj --variant red", 2, "these have none");
  expect_failure("rastr diff --textconv old.obj --exact", 2, "--exact does not go with --textconv");
  expect_failure("rastr diff old.obj old.obj --tolerance=-1", 2, "from 0 up");
  expect_failure("echo 'f 1 2 3' > bad.obj; rastr diff old.obj bad.obj", 3, "bad.obj:1");
  EXPECT_THAT(diff("/dev/null old.obj -o added.png").out,
              has_all("added: a model of 4 x 4 x 4", "volume: 64"));
}

TEST_F(DiffModels, TwoScenesAreRendered) {
  folder.write("green.json", replace_all(folder.read("scene.json"), "#ff0000", "#00ff00"));
  folder.write("renamed.json",
               replace_all(replace_all(folder.read("green.json"), "square", "tile"), "0.5", "0.25"));
  EXPECT_EQ(output_of("rastr diff scene.json - < scene.json"), "match: identical\n");
  const ProgramRun result = diff("scene.json green.json -o d.png");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.out, has_all("144 pixels differ", "on \"square\" (144 px)"));
  EXPECT_GE(image("d.png").width, 3 * 32);
  EXPECT_THAT(diff("scene.json renamed.json").out, HasSubstr("\"square\" (removed, "));
}

TEST_F(DiffModels, QuietHidesWarnings) {
  folder.write("new.obj", "mtllib absent.mtl\nusemtl paint\n" + body);
  EXPECT_THAT(diff("old.obj new.obj").err, HasSubstr("absent.mtl"));
  EXPECT_THAT(output_of("rastr diff -q old.obj new.obj"), HasSubstr("the same shape"));
}

}  // namespace
}  // namespace rastr::testing
