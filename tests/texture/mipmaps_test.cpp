#include "texture/mipmaps.h"

#include "support/drawing.h"
#include "texture/bitmap.h"
#include "texture/ramp.h"

namespace rastr::testing {
namespace {

// x and y count from the bottom left, and -1 is the frame.
DVec4 texel_at(const Mipmaps& mipmaps, int level, int x, int y, int z = 0) {
  const Texel& texel =
      mipmaps.texels[mipmaps.start[level] +
                     (z * (mipmaps.height[level] + 2) + y + 1) * (mipmaps.width[level] + 2) + x + 1];
  return DVec4(texel[0], texel[1], texel[2], texel[3]) / double{texel_one};
}

TEST(Mipmaps, EveryLevelOfAnySizeKeepsTheMeanInLinearLight) {
  Dice dice(1);
  for (const glm::ivec3 size :
       {glm::ivec3(1, 1, 1), {16, 4, 1}, {7, 13, 1}, {1, 37, 1}, {30, 18, 1}, {5, 4, 7}}) {
    std::vector<Image> slices(size.z, Image(size.x, size.y));
    double mean = 0;
    for (Image& slice : slices) {
      for (Rgba8& pixel : slice.pixels) {
        pixel = {static_cast<uint8_t>(dice.below(256)), 0, 255, 51};
        mean += srgb_decoded(pixel.r / 255.0) / (size.x * size.y * size.z);
      }
    }
    const Mipmaps mipmaps = build_mipmaps(slices, {});
    ASSERT_EQ(mipmaps.levels, 1 + static_cast<int>(std::log2(std::max({size.x, size.y, size.z}))));
    for (int level = 0; level < mipmaps.levels; ++level) {
      const glm::ivec3 own = glm::max(size >> level, 1);
      ASSERT_EQ(glm::ivec3(mipmaps.width[level], mipmaps.height[level], mipmaps.depth[level]), own);
      DVec4 sum(0);
      const int count = own.x * own.y * own.z;
      for (int i = 0; i < count; ++i)
        sum += texel_at(mipmaps, level, i % own.x, i / own.x % own.y, i / own.x / own.y);
      EXPECT_TRUE(is_color(sum / static_cast<double>(count), {mean, 0, 1, 0.2}, 0.03))
          << size.x << " " << level;
    }
  }
}

TEST(Mipmaps, AnOddSizeSharesItsMiddleTexel) {
  Image image(5, 1, {0, 0, 0, 255});
  image.at(0, 0).r = image.at(2, 0).g = image.at(3, 0).b = 255;
  const Mipmaps mipmaps = build_mipmaps({image}, {});
  EXPECT_TRUE(is_color(texel_at(mipmaps, 1, 0, 0), {0.4, 0.2, 0, 1}, 0.01));
  EXPECT_TRUE(is_color(texel_at(mipmaps, 1, 1, 0), {0, 0.2, 0.4, 1}, 0.01));
}

TEST(Mipmaps, PremultipliedTexelsLendNoHiddenColour) {
  Image image(2, 1, {255, 0, 0, 255});
  image.at(1, 0) = {0, 255, 0, 0};
  EXPECT_TRUE(
      is_color(texel_at(build_mipmaps({image}, {.premultiply = true}), 1, 0, 0), {0.5, 0, 0, 0.5}, 0.01));
  EXPECT_TRUE(is_color(texel_at(build_mipmaps({image}, {}), 1, 0, 0), {0.5, 0.5, 0, 0.5}, 0.01));
}

TEST(Mipmaps, AreBuiltOnceForEachSetOfOptions) {
  const Bitmap bitmap(Image(4, 4, {128, 128, 128, 255}));
  const Mipmaps& decoded = bitmap.mipmaps({});
  const Mipmaps& data = bitmap.mipmaps({.space = ColorSpace::raw, .all_levels = false});
  EXPECT_EQ(&bitmap.mipmaps({}), &decoded);
  EXPECT_EQ(data.levels, 1);
  EXPECT_TRUE(is_color(texel_at(data, 0, 0, 0), grey(128 / 255.0), 0.01));
  EXPECT_TRUE(is_color(texel_at(decoded, 0, 0, 0), grey(srgb_decoded(128 / 255.0)), 0.01));
}

TEST(Ramp, MixesInWorkingColoursAndHoldsItsEnds) {
  for (const ColorSpace space : {ColorSpace::raw, ColorSpace::srgb}) {
    const Image ramp = make_ramp({{0.25F, {0, 0, 0, 1}}, {0.75F, {1, 1, 1, 1}}}, space);
    for (int x = 0; x < ramp.width; ++x) {
      const double share = std::clamp(2 * (x + 0.5) / ramp.width - 0.5, 0.0, 1.0);
      ASSERT_TRUE(
          is_color(unit_color(ramp.at(x, 0)), grey(space == ColorSpace::srgb ? srgb_encoded(share) : share)))
          << x;
    }
  }
}

}  // namespace
}  // namespace rastr::testing
