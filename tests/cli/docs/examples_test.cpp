// Tries the examples of README.md and docs/, a page at a time from the top, by the language of their fences:
//   sh            is run, in a Workshop folder that also has the project's scenes/ and golden/
//   bash          is checked for syntax only: for what needs root, a cluster or minutes
//   json [NAME]   is a whole scene. It is saved as NAME, or scene.json, and must render
// Any other is left alone.

#include <gmock/gmock.h>

#include "cli/commands.h"
#include "platform/escape.h"
#include "platform/file_bytes.h"
#include "platform/file_status.h"
#include "platform/path_text.h"
#include "platform/strings.h"
#include "support/paths.h"
#include "support/workshop.h"

namespace rastr::testing {
namespace {

struct Fence {
  std::vector<std::string> words;  // after the backticks
  size_t line = 0;
  std::string body{};
};

std::string page_text(const std::string& page) {
  return std::string(FileBytes::read(source_path(page)).view());
}

std::vector<Fence> fences_of(const std::string& page) {
  std::vector<Fence> fences;
  bool inside = false;
  size_t number = 0;
  for (const std::string& line : split(page_text(page), '\n')) {
    ++number;
    if (line.starts_with("```")) {
      inside = !inside;
      if (inside) fences.push_back({split(line.substr(3), ' '), number});
    } else if (inside) {
      fences.back().body += line + "\n";
    }
  }
  return fences;
}

std::vector<std::string> all_pages() {
  std::vector<std::string> pages{"README.md"};
  for (const std::string& name : list_folder(source_path("docs"))) {
    if (has_extension(name, ".md")) pages.push_back("docs/" + name);
  }
  return pages;
}

class Examples : public Workshop, public ::testing::WithParamInterface<std::string> {
 protected:
  void expect_success(const std::string& script) const {
    const ProgramRun result = run("export PARALLEL_HOME=$PWD/.parallel\n" + script);
    EXPECT_EQ(result.status, 0) << script << result.out << result.err;
  }
};

TEST_P(Examples, Work) {
  expect_success("cp -rL " + quote_shell(source_path("scenes")) + " " + quote_shell(source_path("golden")) +
                 " . && mkdir build && ln -s " + quote_shell(program_path()) + " build/rastr");
  for (const auto& [words, line, body] : fences_of(GetParam())) {
    SCOPED_TRACE(GetParam() + ":" + std::to_string(line));
    if (words[0] == "sh") expect_success(body);
    if (words[0] == "bash") expect_success("bash -n " + quote_shell(folder.write(".example", body)));
    if (words[0] == "json") {
      const std::string path = folder.write(words.size() > 1 ? words[1] : "scene.json", body);
      expect_success("rastr render --size 64 -o /dev/null " + quote_shell(path));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Pages, Examples, ::testing::ValuesIn(all_pages()));

TEST(Reference, NamesEveryFlag) {
  std::string text;
  for (const std::string& page : all_pages()) text += page_text(page);
  for (const CommandEntry& entry : all_commands()) {
    for (const FlagGroup& group : entry.describe().groups) {
      for (const Flag& flag : group.flags) {
        EXPECT_TRUE(text.find(flag.name) != std::string::npos) << entry.name << " " << flag.name;
      }
    }
  }
}

}  // namespace
}  // namespace rastr::testing
