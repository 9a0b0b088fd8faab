#include "cli/golden/boxes.h"
#include "image/encode.h"
#include "platform/file_bytes.h"
#include "support/paths.h"
#include "support/workshop.h"

namespace rastr::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

// A repository in repo/, whose first commit has a box, a textured model and a scene that shows that.
class InGit : public Workshop {
 protected:
  InGit() {
    folder.write("repo/parts/box.obj", obj_box("box", {0, 0, 0}, {1, 1, 1}));
    folder.write("repo/art/model.obj", folder.read("model.obj"));
    folder.write("repo/art/model.mtl", "newmtl skin\nmap_Kd ..\\Textures\\SKIN.png\n");
    folder.write("repo/textures/skin.png", folder.read("skin.png"));
    folder.write(
        "repo/show.json",
        R"({"image": {"width": 24, "height": 24}, "objects": [{"name": "hero", "mesh": {"file": "art/model.obj"}}]})");
    folder.write("repo/package.json", R"({"name": "x"})");
    folder.write("repo/part.stl", folder.read("part.stl"));
    EXPECT_EQ(in_repo("mkdir ../tmp; git init -q -b main; git add .; git commit -qm first").status, 0);
  }

  ProgramRun in_repo(const std::string& script) const {
    return run(
        "export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1 TMPDIR=$PWD/tmp "
        "GIT_CEILING_DIRECTORIES=$PWD "
        "GIT_{AUTHOR,COMMITTER}_{NAME=a,EMAIL=a@example.com}; unset GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE; cd "
        "repo\n" +
        script);
  }

  // The first shell example under a heading of the manual.
  static std::string set_up(const std::string& heading) {
    const std::string page(FileBytes::read(source_path("docs/diff.md")).view());
    const size_t start = page.find("```bash\n", page.find("\n### " + heading + "\n")) + 8;
    return page.substr(start, page.find("```", start) - start);
  }

  void grow_box() const { folder.write("repo/parts/box.obj", obj_box("box", {0, 0, 0}, {1, 1, 3})); }
  void repaint() const {
    folder.write("repo/textures/skin.png", encode_image(Image(2, 2, {200, 0, 0, 255})));
  }
  void touch_model() const {
    folder.write("repo/art/model.obj", folder.read("model.obj") + "# saved again\n");
  }
};

TEST_F(InGit, ReportsEveryKindOfChange) {
  EXPECT_EQ(in_repo("rastr diff --git HEAD").out, "no model or scene changed\n");
  grow_box();
  folder.write("repo/new.obj", obj_box("new", {0, 0, 0}, {2, 2, 2}));
  folder.write("repo/package.json", R"({"name": "y"})");
  const ProgramRun result =
      in_repo("rm part.stl; rastr diff --git HEAD --size 32 --report ../report --markdown ../pr.md");
  EXPECT_EQ(result.status, 1);
  EXPECT_EQ(result.err, "");
  EXPECT_THAT(result.out, has_all("added new.obj: a model of 2 x 2 x 2",
                                  "removed part.stl: ", "changed parts/box.obj: the largest distance is 2,",
                                  "\n1 changed, 1 added, 1 removed\n"));
  EXPECT_THAT(folder.read("report/index.html"), has_all("new.obj", "part.stl", "parts/box.obj"));
  EXPECT_THAT(folder.read("pr.md"), has_all("### changed: parts/box.obj", "(pr-pictures/3.png)"));
  EXPECT_EQ(files_in("pr-pictures"), "1.png 2.png 3.png");
  EXPECT_EQ(output_of("ls -A tmp"), "");

  EXPECT_THAT(in_repo("cd parts; rastr diff --git HEAD . --json").out,
              ::testing::MatchesRegex(
                  R"(\{"path": "parts/box.obj", "status": "changed", "match": false[^[:cntrl:]]*.)"));
  EXPECT_EQ(in_repo("rastr diff --git HEAD art").status, 0);
  EXPECT_EQ(in_repo("rastr diff --git HEAD parts --tolerance 2").status, 0);
}

TEST_F(InGit, EachSideHasItsOwnRevisionsTextures) {
  repaint();
  const auto both = has_all("changed art/model.obj: the same shape, with other", "the texture changed",
                            "changed show.json: ", "\"hero\"");
  const ProgramRun uncommitted = in_repo("rastr diff --git HEAD");
  EXPECT_THAT(uncommitted.out, both);
  EXPECT_EQ(uncommitted.err, "");
  EXPECT_THAT(in_repo("git commit -qam paint; rm -r textures art; rastr diff --git HEAD~1..HEAD").out, both);
  EXPECT_THAT(in_repo("git checkout -qf -b other HEAD~1; git mv part.stl moved.stl; git commit -qm move; "
                      "rastr diff --git main...other")
                  .out,
              ::testing::StartsWith("same moved.stl: the same shape\n  renamed from part.stl\n1 the same"));
}

TEST_F(InGit, ReadsFilesThroughTheirFilters) {
  // Git LFS works in the same way.
  const std::string store =
      "git config filter.z.clean 'base64'; git config filter.z.smudge 'base64 -d'; "
      "echo 'box.obj filter=z' > .gitattributes; git add --renormalize .; git add .; git commit -qm z";
  ASSERT_EQ(in_repo(store).status, 0);
  grow_box();
  EXPECT_THAT(in_repo("rastr diff --git HEAD").out, HasSubstr("the largest distance is 2,"));
}

TEST_F(InGit, ABrokenFileIsNamedAndTheRestAreStillCompared) {
  grow_box();
  const ProgramRun result =
      in_repo("echo 'f 1 2 3' > art/model.obj; git commit -qam bad; rastr diff --git HEAD~1..HEAD");
  EXPECT_EQ(result.status, 3);
  EXPECT_THAT(result.err, ::testing::AllOf(HasSubstr("HEAD:art/model.obj:1"), Not(HasSubstr("tmp/rastr-"))));
  EXPECT_THAT(result.out, HasSubstr("1 changed, 2 broken"));
  EXPECT_THAT(in_repo("echo > rig.max; rastr diff --git HEAD").err, HasSubstr("rig.max: this changed, but"));
  EXPECT_THAT(in_repo("rastr diff --git nowhere").err, HasSubstr("git knows no commit \"nowhere\""));
  EXPECT_THAT(in_repo("rastr diff --git HEAD prats").err, HasSubstr("prats: there is no such file"));
  EXPECT_THAT(in_repo("cd ../models; rastr diff --git HEAD").err, HasSubstr("not a git repository"));
}

TEST_F(InGit, NamesNeverBecomeOptions) {
  const std::vector<std::string> names{"--output=hacked.obj", ":(glob)*.obj",
                                       "a b\n\"$(touch hacked)\" <i>.obj"};
  for (const std::string& name : names) folder.write("repo/" + name, obj_box("a", {0, 0, 0}, {1, 1, 1}));
  ASSERT_EQ(in_repo("git add .; git commit -qm names").status, 0);
  for (const std::string& name : names) folder.write("repo/" + name, obj_box("a", {0, 0, 0}, {1, 1, 2}));
  EXPECT_THAT(in_repo("rastr diff --git HEAD --markdown -").out,
              ::testing::AllOf(has_all("\n3 changed\n", "&lt;i&gt;", "\\*.obj"), Not(HasSubstr("<i>"))));
  EXPECT_THAT(in_repo("rastr diff --git HEAD -- --output=hacked.obj").out, HasSubstr("\n1 changed\n"));
  EXPECT_EQ(in_repo("rastr diff --git=--output=hacked").status, 2);
  EXPECT_EQ(in_repo("rastr diff --git=HEAD..--output=hacked").status, 3);
  EXPECT_THAT(in_repo(set_up("A diff driver") + "git diff").out,
              HasSubstr("changed --output=hacked.obj: the largest distance is 1,"));
  EXPECT_EQ(output_of("find . -name 'hacked*'"), "");
}

TEST_F(InGit, TheDiffDriverWorksAsDocumented) {
  grow_box();
  repaint();
  touch_model();
  folder.write("repo/new.obj", obj_box("new", {0, 0, 0}, {2, 2, 2}));
  folder.write("repo/bad.stl", "");
  const auto everything =
      has_all("changed parts/box.obj: the largest distance is 2,",
              "added new.obj: ", "removed part.stl: ", "broken bad.stl: ", "changed art/model.obj",
              "the texture changed");
  for (const std::string& script :
       {set_up("A diff driver") + "rm part.stl; git add -A; git diff HEAD",
        std::string("git commit -qm second; rm -r art textures; git diff HEAD~1 HEAD")}) {
    const ProgramRun result = in_repo(script);
    EXPECT_EQ(result.status, 0);
    EXPECT_EQ(result.err, "");
    EXPECT_THAT(result.out, everything);
  }
}

TEST_F(InGit, DifftoolWorksAsDocumented) {
  repaint();
  touch_model();
  const ProgramRun result = in_repo(set_up("git difftool") + "git difftool -y -- art");
  EXPECT_EQ(result.err, "");
  EXPECT_THAT(result.out, has_all("art/model.obj", "the texture changed"));
  EXPECT_THAT(folder.read("repo/.git/rastr/index.html"), HasSubstr("the texture changed"));
}

TEST_F(InGit, TextconvWorksAsDocumented) {
  ASSERT_EQ(in_repo(set_up("Text for git log and git blame")).status, 0);
  touch_model();
  EXPECT_THAT(in_repo("git diff").out, Not(HasSubstr("@@")));
  grow_box();
  repaint();
  const ProgramRun result = in_repo("git commit -qam second; git show -- '*.obj'");
  EXPECT_EQ(result.err, "");
  EXPECT_THAT(result.out, has_all("-size: 1 x 1 x 1\n", "+size: 1 x 1 x 3\n", "+volume: 3\n",
                                  "+material \"skin\": texture 2x2"));
  EXPECT_THAT(in_repo("echo junk > part.stl; git diff").out, HasSubstr("+can't be read: part.stl"));
}

TEST_F(InGit, ASceneInUtf16IsCompared) {
  const ProgramRun result = in_repo(
      "iconv -t UTF-16 ../scene.json > wide.json; git add .; git commit -qm wide; "
      "sed s/ff0000/00ff00/ ../scene.json | iconv -t UTF-16 > wide.json; rastr diff --git HEAD");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.out, HasSubstr("changed wide.json: "));
}

TEST_F(InGit, ATextureThatGitCannotGiveIsAnErrorAndNoChange) {
  touch_model();
  // As when Git LFS can't reach its server.
  ASSERT_EQ(in_repo("git config filter.z.clean cat; git config filter.z.smudge false; "
                    "git config filter.z.required true; echo '*.png filter=z' > .git/info/attributes")
                .status,
            0);
  for (const std::string launcher : {"", "env --ignore-signal=CHLD "}) {
    const ProgramRun result = in_repo(launcher + "rastr diff --git HEAD");
    EXPECT_EQ(result.status, 3) << launcher;
    EXPECT_THAT(result.err, HasSubstr("git cat-file failed")) << launcher;
    EXPECT_EQ(result.out, "2 broken\n") << launcher;
  }
}

}  // namespace
}  // namespace rastr::testing
