// Follows each page of the manual from the top. docs/development.md says what is done with each kind of code
// block.

#include <gmock/gmock.h>

#include "cli/docs/pages.h"
#include "platform/escape.h"
#include "support/workshop.h"

namespace rastr::testing {
namespace {

using ::testing::HasSubstr;

// Keeps the user's settings from the examples, and picks the Python that Debian's NumPy is for.
constexpr std::string_view reader_environment = R"(
export PARALLEL_HOME=$PWD/.parallel PATH=$PWD/.bin:$PATH
export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1 GIT_{AUTHOR,COMMITTER}_{NAME=a,EMAIL=a@example.com}
unset GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE
)";

class Manual : public Workshop {
 protected:
  void follow(const std::string& page) const {
    printed_by("cp -rL " + quote_shell(source_path("scenes")) + " " + quote_shell(source_path("golden")) +
               " .; mkdir build .bin; ln -s /usr/bin/python3 .bin; ln -s " + quote_shell(program_path()) +
               " build/rastr");
    std::string printed;
    for (const auto& [words, line, body] : read_page(page).blocks) {
      SCOPED_TRACE(page + ":" + std::to_string(line));
      const std::string& language = words[0];
      if (language == "sh") {
        printed = printed_by(body);
      } else if (language == "bash") {
        printed_by("bash -n " + quote_shell(folder.write(".example", body)));
      } else if (language == "json") {
        save_scene(words.size() > 1 ? words[1] : "scene.json", body);
      } else if (language == "jsonc" && words.size() == 3 && words[1] == "add") {
        std::string scene = folder.read(words[2]);
        save_scene(words[2], scene.insert(scene.rfind('}'), body));
      } else if (language == "text" && words.back() == "output") {
        EXPECT_EQ(printed, body);
      } else if (words.size() == 2) {
        folder.write(words[1], body);
      }
    }
  }

  // Unlike output_of, this allows warnings.
  std::string printed_by(const std::string& script) const {
    const ProgramRun result = run(std::string(reader_environment) + script);
    EXPECT_EQ(result.status, 0) << script << result.out << result.err;
    return result.out;
  }

  std::string video_facts(const std::string& file, const std::string& entries) const {
    return output_of("ffprobe -v error -count_frames -of default=nw=1:nk=1 -show_entries " + entries + " " +
                     file + " | paste -sd,");
  }

 private:
  void save_scene(const std::string& name, const std::string& text) const {
    printed_by("rastr render --size 64 -o /dev/null " + quote_shell(folder.write(name, text)));
  }
};

TEST_F(Manual, TheTutorialDrawsThePicturesThatItShows) {
  follow("docs/tutorial.md");
  const std::string pictures = source_path("docs/images/tutorial");
  for (const std::string& name : list_folder(pictures))
    printed_by("rastr diff --exact " + name + " " + quote_shell(join_path(pictures, name)));
}

TEST_F(Manual, TheRecipesDoWhatTheySay) {
  follow("docs/recipes.md");

  EXPECT_EQ(video_facts("spin.mp4", "stream=codec_name,width,height,color_space,r_frame_rate,nb_read_frames"),
            "h264,480,270,bt709,30/1,60\n");
  EXPECT_EQ(video_facts("spin.webm", "stream=nb_read_frames:stream_tags=alpha_mode"), "20,1\n");

  EXPECT_THAT(folder.read("changes/index.html"), HasSubstr("wedge.obj"));
  EXPECT_THAT(printed_by("git checkout -q wedge.obj; rastr thumb wedge.obj -o - | cmp - before.png; "
                         "git add part.stl; git commit -qm 'A sound model'; git log --format=%s"),
              "A sound model\nAdd a wedge\n");

  output_of(
      "rastr thumb part.stl -o direct.png; cmp direct.png from-python.png; cmp direct.png from-node.png");
  // This names model.mtl, which lies in the current folder.
  output_of("rastr thumb model.obj -o textured.png");
  for (const std::string program : {"/usr/bin/python3 thumbnail.py", "node thumbnail.mjs"}) {
    expect_failure(program + " scene.json refused.png", 1, "--models-only");
    expect_failure(program + " model.obj upload.png; rastr diff textured.png upload.png", 1, "");
    output_of("rm upload.png");
  }
}

std::vector<std::string> other_pages() {
  std::vector<std::string> pages = all_pages();
  std::erase(pages, "docs/tutorial.md");
  std::erase(pages, "docs/recipes.md");
  return pages;
}

class Examples : public Manual, public ::testing::WithParamInterface<std::string> {};

TEST_P(Examples, Work) {
  follow(GetParam());
}

INSTANTIATE_TEST_SUITE_P(Pages, Examples, ::testing::ValuesIn(other_pages()));

}  // namespace
}  // namespace rastr::testing
