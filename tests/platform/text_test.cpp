#include <gtest/gtest.h>

#include "platform/escape.h"
#include "platform/number_text.h"
#include "platform/path_text.h"
#include "platform/strings.h"
#include "support/run_program.h"

namespace rastr::testing {
namespace {

TEST(Escape, ATerminalGetsNoControlCharacters) {
  EXPECT_EQ(escape_terminal("a\x1b[2J\n\x7f"), "a\\x1b[2J\\x0a\\x7f");
  EXPECT_EQ(escape_terminal("\xc2\x9b"), "\\xc2\\x9b");  // CSI in one character
  EXPECT_EQ(escape_terminal("café 椅子 🪑"), "café 椅子 🪑");
}

TEST(Escape, BytesThatAreNotUtf8AreSpelledOut) {
  EXPECT_EQ(escape_terminal("caf\xe9"), "caf\\xe9");
  EXPECT_EQ(escape_terminal("\xc0\xaf"), "\\xc0\\xaf");                    // overlong
  EXPECT_EQ(escape_terminal("\xed\xa0\x80"), "\\xed\\xa0\\x80");           // a surrogate
  EXPECT_EQ(escape_terminal("\xf4\x90\x80\x80"), "\\xf4\\x90\\x80\\x80");  // past U+10FFFF
  EXPECT_EQ(escape_terminal("\xe6\xa4"), "\\xe6\\xa4");                    // cut short
}

TEST(Escape, MarkupUrlsAndJson) {
  EXPECT_EQ(escape_markup("<a b=\"c\" d='e'>&\x01"), "&lt;a b=&quot;c&quot; d=&#39;e&#39;&gt;&amp;\\x01");
  EXPECT_EQ(escape_url_path("../a b/javascript:é#?.png"), "../a%20b/javascript%3a%c3%a9%23%3f.png");
  EXPECT_EQ(quote_json("\"\\\n</script>é\xff"), R"("\"\\\u000a\u003c/script>é\ufffd")");
}

TEST(Escape, BashReadsBackWhatWasQuoted) {
  std::string every_byte;
  for (int byte = 1; byte < 256; ++byte) every_byte += static_cast<char>(byte);
  const TempFolder folder;
  for (const std::string& word :
       {every_byte, std::string("it's $(here) *"), std::string("~"), std::string()}) {
    EXPECT_EQ(run_shell(folder, "printf '[%s]' " + quote_shell(word)).out, "[" + word + "]");
  }
  EXPECT_EQ(quote_shell("scenes/a-1.json"), "scenes/a-1.json");
}

TEST(NumberText, ReadsOnlyWholeFiniteNumbers) {
  EXPECT_EQ(integer_from_text("+12"), 12);
  EXPECT_EQ(number_from_text("-2.5e1"), -25);
  for (const char* bad : {"", "1.5", "1x", " 1", "+-1", "99999999999999999999"})
    EXPECT_FALSE(integer_from_text(bad)) << bad;
  for (const char* bad : {"", "1,5", "nan", "inf", "1e999"}) EXPECT_FALSE(number_from_text(bad)) << bad;
}

TEST(NumberText, Writes) {
  EXPECT_EQ(shortest_text(0.1), "0.1");
  EXPECT_EQ(fixed_text(2.0 / 3, 3), "0.667");
  EXPECT_EQ(counted(1, "file"), "1 file");
  EXPECT_EQ(counted(1234567, "file"), "1,234,567 files");
}

TEST(PathText, TakesAPathApart) {
  EXPECT_EQ(folder_of("a/b/c.stl"), "a/b");
  EXPECT_EQ(folder_of("/c"), "/");
  EXPECT_EQ(folder_of("c"), "");
  EXPECT_EQ(without_extension("a.d/part.v2.stl"), "a.d/part.v2");
  EXPECT_EQ(extension_of("a.d/part"), "");
  EXPECT_EQ(extension_of("a/.hidden"), "");
  EXPECT_TRUE(has_extension("A.JSON", ".json"));
}

TEST(PathText, FindsTheWayBetweenFolders) {
  EXPECT_EQ(absolute_path("/a//./b/../c"), "/a/b/../c");
  EXPECT_EQ(normal_path("/a//./b/../../../c"), "/c");
  EXPECT_EQ(relative_path("models/a/x.stl", "thumbs/./deep/"), "../../models/a/x.stl");
  EXPECT_EQ(relative_path("out/x.png", ""), "out/x.png");
}

TEST(Strings, SplitKeepsEmptyParts) {
  EXPECT_EQ(split("", ',').size(), 1U);
  EXPECT_EQ(join(split(",a,,b,", ','), "|"), "|a||b|");
  EXPECT_EQ(replace_all("aXa", "a", "aa"), "aaXaa");
}

}  // namespace
}  // namespace rastr::testing
