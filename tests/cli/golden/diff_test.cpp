#include <gmock/gmock.h>

#include "image/decode.h"
#include "image/encode.h"
#include "support/run_program.h"

namespace rastr::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

class Diff : public ::testing::Test {
 protected:
  Diff() {
    Image image(20, 15, {10, 20, 30, 255});
    folder.write("a.png", encode_image(image));
    folder.write("a.webp", encode_image(image, {ImageFormat::webp}));
    image.at(4, 9).b += 30;
    folder.write("b.png", encode_image(image));
    folder.write("small.png", encode_image(Image(2, 2, {})));
  }

  ProgramRun diff(const std::string& arguments) { return run_shell(folder, "rastr diff " + arguments); }

  TempFolder folder;
};

TEST_F(Diff, ExitStatuses) {
  EXPECT_EQ(diff("a.png a.webp --exact").status, 0);
  EXPECT_EQ(diff("a.png b.png").status, 1);
  EXPECT_EQ(diff("a.png - --tolerance 30 < b.png").status, 0);
  EXPECT_EQ(diff("a.png b.png --tolerance 30 --exact").status, 1);
  EXPECT_EQ(diff("a.png b.png --min-psnr 48").status, 0);
  EXPECT_EQ(diff("a.png b.png --min-ssim 0.9999").status, 1);
  EXPECT_EQ(diff("a.png small.png -o d.png").status, 1);
  EXPECT_EQ(diff("a.png").status, 2);
  EXPECT_EQ(diff("- - < a.png").status, 2);
  EXPECT_EQ(diff("a.png b.png -o d.txt").status, 2);
  EXPECT_EQ(diff("a.png b.png -o - --json").status, 2);
  EXPECT_EQ(diff("a.png absent.png").status, 3);
  EXPECT_EQ(diff("a.png b.png --max-image-pixels 299").status, 3);
}

TEST_F(Diff, JsonGivesTheFigures) {
  // 10 log10(255^2 / (30^2 / 900)) = 48.1308
  EXPECT_THAT(diff("a.png b.png --json").out,
              AllOf(HasSubstr(R"({"match": false,)"), HasSubstr(R"("differing_pixels": 1,)"),
                    HasSubstr(R"("max_difference": 30, "max_difference_at": [4, 9],)"),
                    HasSubstr(R"("psnr": 48.1308,)")));
  EXPECT_THAT(diff("a.png a.png --json").out, HasSubstr(R"("psnr": null, "ssim": 1.000000,)"));
  EXPECT_THAT(diff("a.png small.png --json").out, HasSubstr(R"("size_a": [20, 15], "size_b": [2, 2],)"));
}

TEST_F(Diff, WritesTheHeatMapButNotOverAnInput) {
  EXPECT_EQ(diff("a.png b.png -o d.png").out, "differ: 1 pixel differs, largest difference 30 at (4, 9)\n");
  const Image map = decode_image(folder.read("d.png"), Limits{}.image_pixels);
  EXPECT_NE(map.at(4, 9), map.at(5, 9));
  EXPECT_EQ(diff("a.png b.png -o -").out, folder.read("d.png"));

  const std::string before = folder.read("b.png");
  EXPECT_EQ(diff("a.png b.png -o ./b.png").status, 3);
  EXPECT_EQ(folder.read("b.png"), before);
}

}  // namespace
}  // namespace rastr::testing
