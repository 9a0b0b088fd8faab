// The manual is complete, and its links lead somewhere.

#include <gmock/gmock.h>

#include <set>

#include "cli/commands.h"
#include "cli/docs/pages.h"

namespace rastr::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

// As GitHub makes them: in lower case, with hyphens for spaces, no punctuation, and a number after a repeat.
std::set<std::string> anchors_of(const std::string& prose) {
  std::set<std::string> anchors;
  for (const std::string& line : split(prose, '\n')) {
    if (!line.starts_with('#')) continue;
    std::string anchor;
    for (const char c : to_lower(line.substr(line.find(' ') + 1))) {
      if (c == ' ') anchor += '-';
      if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '-' || c == '_') anchor += c;
    }
    std::string unique = anchor;
    for (int repeat = 1; anchors.contains(unique); ++repeat) unique = anchor + "-" + std::to_string(repeat);
    anchors.insert(unique);
  }
  return anchors;
}

// Of links and pictures alike.
std::vector<std::string> link_targets(const std::string& prose) {
  std::vector<std::string> targets;
  for (size_t at = prose.find("]("); at != std::string::npos; at = prose.find("](", at + 1))
    targets.push_back(prose.substr(at + 2, prose.find(')', at) - at - 2));
  return targets;
}

TEST(Markdown, AnchorsAndLinksAreFound) {
  EXPECT_THAT(anchors_of("# A model's `--own` keys\ntext\n## 2. Go\n### 2. Go\n"),
              ::testing::UnorderedElementsAre("a-models---own-keys", "2-go", "2-go-1"));
  EXPECT_THAT(link_targets("[![a](a.png)](b.md#c) and [d\ne](#f)"),
              ::testing::ElementsAre("a.png", "b.md#c", "#f"));
}

TEST(Reference, EveryLinkLeadsToAFileAndAHeading) {
  for (const std::string& page : all_pages()) {
    for (const std::string& target : link_targets(read_page(page).prose)) {
      if (target.starts_with("https://")) continue;
      SCOPED_TRACE(::testing::Message() << page << ": " << target);
      const std::vector<std::string> parts = split(target, '#');
      const std::string file = parts[0].empty() ? page : join_path(folder_of(page), parts[0]);
      if (file_status(source_path(file)).kind == FileKind::missing) {
        ADD_FAILURE() << "no such file";
      } else if (parts.size() > 1) {
        EXPECT_THAT(anchors_of(read_page(file).prose), Contains(parts[1]));
      }
    }
  }
}

TEST(Reference, TheReadmeLinksToEveryPage) {
  const std::vector<std::string> targets = link_targets(read_page("README.md").prose);
  for (const std::string& page : all_pages()) {
    if (page == "README.md") continue;
    EXPECT_THAT(targets, Contains(page));
  }
}

TEST(Reference, TheReadmeShowsTheSceneOfItsPicture) {
  EXPECT_THAT(page_text("README.md"), HasSubstr("```json\n" + page_text("scenes/hello.json") + "```"));
}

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
