#include <expat.h>
#include <gmock/gmock.h>

#include <map>

#include "image/encode.h"
#include "image/image_file.h"
#include "platform/file_status.h"
#include "support/paths.h"
#include "support/run_program.h"

namespace rastr::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

// 32x32, with a square in the middle of each half of the top.
std::string scene(const std::string& left_color = "#ff0000", const std::string& more = "",
                  const std::string& left_name = "left") {
  const auto square = [](const std::string& name, const std::string& color, const std::string& x) {
    return R"({"name": ")" + name +
           R"(", "mesh": {"shape": "box"}, "material": {"shading": "unlit", "color": ")" + color +
           R"("}, "transform": [{"translate": [)" + x + ", 1, 0]}]}";
  };
  return "{" + more + R"("image": {"width": 32, "height": 32, "background": "#808080"},
    "camera": {"eye": [0, 0, 5], "projection": {"type": "orthographic", "height": 4}},
    "objects": [)" +
         square(left_name, left_color, "-1") + ", " + square("right", "#0000ff", "1") + "]}";
}

class Check : public ::testing::Test {
 protected:
  ProgramRun check(std::vector<std::string> flags = {}, const std::string& input = "scenes") {
    flags.insert(flags.begin(), {"check", input, "--golden", "golden"});
    return run_rastr(folder, flags);
  }

  void store(std::initializer_list<std::string> names) {
    for (const std::string& name : names) folder.write("scenes/" + name + ".json", scene());
    ASSERT_EQ(check({"--update"}).status, 0);
  }

  Image image(const std::string& path) { return read_image_file(folder.path(path), Limits{}.image_pixels); }

  void change_pixel(const std::string& path, int x, int y, int by) {
    Image changed = image(path);
    changed.at(x, y).g += by;
    folder.write(path, encode_image(changed));
  }

  ProgramRun accept(const ProgramRun& failed) {
    const size_t start = failed.out.find("to accept: ") + 11;
    return run_shell(folder, failed.out.substr(start, failed.out.find('\n', start) - start));
  }

  TempFolder folder;
};

TEST_F(Check, TheWholeRound) {
  folder.write("scenes/a.json", scene());
  folder.write("scenes/deep/b.json", scene());
  const ProgramRun missing = check();
  EXPECT_EQ(missing.status, 1);
  EXPECT_THAT(missing.out, HasSubstr("missing golden/deep/b.png"));
  EXPECT_FALSE(folder.has("golden"));

  const ProgramRun added = check({"--update"});
  EXPECT_EQ(added.status, 0);
  EXPECT_EQ(added.out, "added golden/a.png\nadded golden/deep/b.png\n2 added\n");
  EXPECT_EQ(check({"--exact"}).out, "2 passed\n");
  EXPECT_EQ(run_shell(folder, "rastr render scenes/a.json -o - | rastr diff --exact - golden/a.png").status,
            0);

  change_pixel("golden/deep/b.png", 24, 7, 3);
  const ProgramRun caught = check();
  EXPECT_EQ(caught.status, 1);
  EXPECT_THAT(caught.out,
              AllOf(HasSubstr("changed golden/deep/b.png: 1 pixel differs, largest difference 3 at (24, 7), "
                              "on \"right\" (1 px); to accept: "),
                    HasSubstr("\n1 passed, 1 changed\n")));
  EXPECT_EQ(check({"--tolerance", "3"}).status, 0);
  EXPECT_EQ(check({"--max-pixels", "1"}).status, 0);
  EXPECT_EQ(check({"--timeout", "60"}).out, caught.out);

  EXPECT_EQ(accept(caught).status, 0);
  EXPECT_EQ(check({"--exact"}).out, "2 passed\n");
}

TEST_F(Check, TheAcceptingCommandKeepsTheFlagsThatShapeThePicture) {
  store({"a"});
  const std::vector<std::string> flags{"--size=20x10", "--set", "/image/background=\"#102030\"", "--shard",
                                       "1/1"};
  const ProgramRun failed = check(flags);
  EXPECT_THAT(failed.out, AllOf(HasSubstr("the size is 20x10, not 32x32"), Not(HasSubstr("--shard"))));
  EXPECT_EQ(accept(failed).status, 0);
  EXPECT_EQ(check(flags).status, 0);
}

TEST_F(Check, UpdateRewritesOnlyImagesWhosePixelsChanged) {
  store({"same", "slightly", "damaged"});
  const std::string other_encoding = encode_image(image("golden/same.png"), {ImageFormat::bmp});
  folder.write("golden/same.png", other_encoding);
  change_pixel("golden/slightly.png", 0, 0, 1);
  folder.write("golden/damaged.png", "version https://git-lfs.github.com/spec/v1\n");
  const ProgramRun unreadable = check();
  EXPECT_EQ(unreadable.status, 3);
  EXPECT_THAT(unreadable.err, HasSubstr("golden/damaged.png: this is a Git LFS pointer"));

  EXPECT_THAT(check({"--update"}).out, AllOf(HasSubstr("updated golden/slightly.png"),
                                             HasSubstr("golden/damaged.png"), Not(HasSubstr("same"))));
  EXPECT_EQ(folder.read("golden/same.png"), other_encoding);
  EXPECT_EQ(check({"--exact"}).status, 0);
}

TEST_F(Check, ABrokenSceneWinsOverADifferenceAndTheRestAreStillDone) {
  store({"a", "b", "c"});
  folder.write("scenes/a.json", "{");
  folder.write("scenes/b.json", scene("#00ff00"));
  const ProgramRun run = check({"--stats", "stats"});
  EXPECT_EQ(run.status, 3);
  EXPECT_THAT(run.err, HasSubstr("scenes/a.json:1"));
  EXPECT_THAT(run.out, AllOf(HasSubstr("on \"left\" (64 px);"), HasSubstr("1 passed, 1 changed, 1 broken")));
  EXPECT_THAT(folder.read("stats"),
              AllOf(HasSubstr("\"ok\""), HasSubstr("\"differs\""), HasSubstr("golden/c.png")));
}

TEST_F(Check, NoScenesIsAnErrorAndNoGoldenFolderIsMisuse) {
  folder.write("scenes/notes.txt", "");
  EXPECT_EQ(check().status, 3);
  EXPECT_EQ(run_rastr(folder, {"check", "scenes"}).status, 2);
  EXPECT_EQ(check({"--tolerance", "256"}).status, 2);
  EXPECT_EQ(check({"--ignore", "1,2,3"}).status, 2);
}

TEST_F(Check, ASceneCarriesItsOwnRulesAndFlagsWinOverThem) {
  store({"a"});
  folder.write("scenes/a.json", scene("#f00000", R"("check": {"tolerance": 15},)"));
  EXPECT_EQ(check().status, 0);
  EXPECT_EQ(check({"--tolerance", "14"}).status, 1);
  EXPECT_EQ(check({"--exact"}).status, 1);

  // A scene counts from the bottom, and the flag from the top.
  folder.write("scenes/a.json", scene("#00ff00", R"("check": {"ignore": [[4, 20, 8, 8]]},)"));
  EXPECT_EQ(check({"--exact"}).status, 0);
  folder.write("scenes/a.json", scene("#00ff00", R"("check": {"ignore": [[4, 4, 8, 8]]},)"));
  EXPECT_EQ(check().status, 1);
  EXPECT_EQ(check({"--ignore", "4,4,8,8"}).status, 0);
}

TEST_F(Check, EveryColourPictureOfASceneHasItsGolden) {
  folder.write("scenes/a.json",
               scene("#ff0000", R"("stereo": {"mode": "files"}, "targets": {"base": {"source": "base"}},)"));
  ASSERT_EQ(check({"--update"}).status, 0);
  ASSERT_EQ(run_rastr(folder, {"render", "scenes", "-o", "out"}).status, 0);
  EXPECT_EQ(
      run_shell(folder,
                "diff <(ls out) <(ls golden) && ls out | xargs -I{} rastr diff --exact out/{} golden/{}")
          .status,
      0);
  const std::vector<std::string> names = list_folder(folder.path("golden"));
  ASSERT_EQ(names.size(), 4U);
  for (const std::string& name : names) {
    change_pixel("golden/" + name, 8, 8, 9);
    EXPECT_THAT(check().out, HasSubstr("changed golden/" + name));
  }

  folder.write("scenes/a.json", "{");
  EXPECT_EQ(check({"--prune"}).status, 3);
  EXPECT_EQ(list_folder(folder.path("golden")), names);
  folder.write("scenes/a.json", scene());
  EXPECT_EQ(check({"--update", "--prune"}).status, 0);
  EXPECT_THAT(list_folder(folder.path("golden")), ::testing::ElementsAre("a.png"));
}

TEST_F(Check, OnlyPruneRemovesAGoldenWithoutAScene) {
  store({"a", "a.old", "sub/gone"});
  folder.write("golden/README.md", "");
  run_shell(folder, "rm -r scenes/sub scenes/a.old.json");
  const ProgramRun listed = check({"--update"});
  EXPECT_EQ(listed.status, 0);
  EXPECT_THAT(listed.out,
              AllOf(HasSubstr("unused golden/sub/gone.png"), HasSubstr("unused golden/a.old.png")));
  EXPECT_TRUE(folder.has("golden/sub/gone.png"));
  EXPECT_THAT(check({"--prune"}).out, HasSubstr("removed golden/sub/gone.png"));
  EXPECT_EQ(run_shell(folder, "find golden -type f | LC_ALL=C sort").out, "golden/README.md\ngolden/a.png\n");
}

TEST_F(Check, PruneSparesWhatThisRunDidNotLookAt) {
  store({"a", "b", "c", "d", "sub/e"});
  folder.write("scenes/part.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  ASSERT_EQ(check({"--update", "--size", "16"}, "scenes/part.obj").status, 0);
  const std::string listing = "find golden scenes -type f | sort";
  const std::string before = run_shell(folder, listing).out;
  for (const char* shard : {"1/3", "2/3", "3/3"}) EXPECT_EQ(check({"--prune", "--shard", shard}).status, 0);
  EXPECT_EQ(check({}, "scenes/a.json").out, "1 passed\n");
  EXPECT_EQ(check({"--prune"}, "scenes/a.json").status, 2);
  EXPECT_EQ(check({"--prune"}, "scenes/sub").status, 1);
  EXPECT_EQ(run_rastr(folder, {"check", "scenes", "--golden", ".", "--prune"}).status, 2);
  EXPECT_EQ(run_shell(folder, listing).out, before);
}

TEST_F(Check, NeverWritesOverAnInputOrAGolden) {
  const std::string texture = encode_image(Image(2, 2, {1, 2, 3, 255}));
  folder.write("golden/a.png", texture);
  folder.write(
      "scenes/a.json",
      R"({"objects": [{"mesh": {"shape": "box"}, "material": {"texture": {"file": "../golden/a.png"}}}]})");
  EXPECT_EQ(check({"--update", "--size", "8"}).status, 3);
  EXPECT_EQ(check({"--junit", "scenes/a.json", "--size", "8"}).status, 2);
  EXPECT_EQ(folder.read("golden/a.png"), texture);
  EXPECT_THAT(folder.read("scenes/a.json"), HasSubstr("objects"));
  EXPECT_EQ(run_rastr(folder, {"check", "scenes", "--golden", "report/actual", "--report", "report"}).status,
            2);
}

TEST_F(Check, TheProjectsOwnScenesMatchTheirGoldens) {
  const ProgramRun run =
      run_rastr(folder, {"check", source_path("scenes"), "--golden", source_path("golden"), "--exact"});
  EXPECT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(run.out, ::testing::MatchesRegex("[0-9]+ passed\n"));
}

// Each attribute as "element.attribute", with its values in order. Fails the test unless the XML is sound.
std::map<std::string, std::vector<std::string>> xml_attributes(const std::string& xml) {
  std::map<std::string, std::vector<std::string>> found;
  XML_Parser parser = XML_ParserCreate(nullptr);
  XML_SetUserData(parser, &found);
  XML_SetStartElementHandler(parser, [](void* map, const char* element, const char** pairs) {
    for (; *pairs != nullptr; pairs += 2) {
      (*static_cast<decltype(found)*>(map))[std::string(element) + "." + pairs[0]].emplace_back(pairs[1]);
    }
  });
  EXPECT_EQ(XML_Parse(parser, xml.data(), static_cast<int>(xml.size()), 1), XML_STATUS_OK);
  XML_ParserFree(parser);
  return found;
}

TEST_F(Check, HostileNamesStayTextInTheReportJunitAndTheCommand) {
  const std::string name = "<b>&\"it's\" $(touch hacked) `x` #?%41 {{cards}}";
  store({name, "passes", "\xff\x1b[2J\n"});
  folder.write("scenes/" + name + ".json", scene("#00ff00", "", R"(</script><i>]]>\u001b\n)"));
  folder.write("scenes/typo.json", R"({"<u>": 1})");
  const ProgramRun run = check({"--report", "report", "--junit", "results/junit.xml"});
  EXPECT_EQ(run.status, 3);
  EXPECT_EQ(std::ranges::count(run.out, '\n'), 2);
  EXPECT_THAT(run.out, Not(HasSubstr("\x1b")));

  auto junit = xml_attributes(folder.read("results/junit.xml"));
  EXPECT_THAT(junit["testcase.name"], ::testing::Contains(name));
  EXPECT_THAT(junit["failure.message"].at(0), HasSubstr("</script><i>]]>"));
  EXPECT_THAT(junit["error.message"].at(0), HasSubstr("<u>"));
  EXPECT_EQ(junit["testsuite.tests"][0] + junit["testsuite.failures"][0] + junit["testsuite.errors"][0],
            "411");

  const std::string page = folder.read("report/index.html");
  for (const char* raw : {"<b>", "<i>]]", "<u>", "http:", "https:"}) EXPECT_THAT(page, Not(HasSubstr(raw)));
  EXPECT_LT(page.find("&lt;b&gt;&amp;"), page.find("passes"));
  EXPECT_EQ(image("report/expected/" + name + ".png").at(8, 8), (Rgba8{255, 0, 0, 255}));
  EXPECT_EQ(image("report/actual/" + name + ".png").at(8, 8), (Rgba8{0, 255, 0, 255}));
  EXPECT_TRUE(folder.has("report/diff/" + name + ".png"));

  EXPECT_EQ(accept(run).status, 0);
  EXPECT_FALSE(folder.has("hacked"));
  EXPECT_THAT(check().out, HasSubstr("3 passed, 1 broken"));
}

}  // namespace
}  // namespace rastr::testing
