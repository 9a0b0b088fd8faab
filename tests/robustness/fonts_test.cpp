// `make test` runs this under the sanitizers, which do most of the asserting.

#include <gtest/gtest.h>

#include "support/draw_with_font.h"

namespace rastr::testing {
namespace {

TEST(FontRobustness, ACutOrDamagedFontGivesTextOrAnError) {
  std::string bytes = sample_font();
  ASSERT_TRUE(draw_with_font(bytes));
  size_t errors = 0;
  for (size_t size = 0; size < bytes.size(); ++size) errors += draw_with_font(bytes.substr(0, size)) ? 0 : 1;
  EXPECT_GT(errors, bytes.size() / 2);
  for (char& byte : bytes) {
    byte = static_cast<char>(~byte);
    draw_with_font(bytes);
    byte = static_cast<char>(~byte);
  }
}

}  // namespace
}  // namespace rastr::testing
