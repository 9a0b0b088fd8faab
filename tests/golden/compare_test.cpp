#include <gmock/gmock.h>

#include <cmath>
#include <cstdlib>
#include <random>

#include "golden/changed_objects.h"
#include "golden/compare.h"
#include "golden/similarity.h"
#include "golden/wording.h"
#include "image/encode.h"
#include "support/compare_stills.h"
#include "support/temp_folder.h"

namespace rastr::testing {
namespace {

constexpr Rgba8 grey{100, 100, 100, 255};
constexpr Rgba8 black{0, 0, 0, 255};
constexpr Rgba8 white{255, 255, 255, 255};

Image with_pixel(Image image, int x, int y, Rgba8 pixel) {
  image.at(x, y) = pixel;
  return image;
}

template <class Pixel>
void fill(Raster<Pixel>& raster, Rect area, Pixel value) {
  for (int y = area.y; y < area.y_end(); ++y) std::fill_n(&raster.at(area.x, y), area.width, value);
}

// A ramp, and the same with noise in one corner.
std::pair<Image, Image> noisy_pair(int width, int height, bool opaque) {
  std::mt19937 random(1);
  Image a(width, height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      a.at(x, y) = {static_cast<uint8_t>(x * 2), static_cast<uint8_t>(y * 2), static_cast<uint8_t>(x * y),
                    static_cast<uint8_t>(opaque ? 255 : 40 + x)};
    }
  }
  Image b = a;
  for (int y = height / 2; y < height; ++y) {
    for (int x = width / 2; x < width; ++x) {
      b.at(x, y).r ^= random() % 32;
      b.at(x, y).b ^= random() % 4;
      if (!opaque) b.at(x, y).a ^= random() % 8;
    }
  }
  return {a, b};
}

TEST(Compare, APixelDiffersPastTheToleranceInAnyChannel) {
  const Image base(8, 6, grey);
  EXPECT_TRUE(compare_images(base, base, {}).identical);
  const ImageComparison within = compare_images(base, with_pixel(base, 5, 1, {102, 98, 100, 253}), {});
  EXPECT_TRUE(within.matches);
  EXPECT_FALSE(within.identical);
  for (const Rgba8 off :
       {Rgba8{103, 100, 100, 255}, {100, 97, 100, 255}, {100, 100, 103, 255}, {100, 100, 100, 252}}) {
    const ImageComparison past = compare_images(base, with_pixel(base, 5, 1, off), {});
    EXPECT_FALSE(past.matches);
    EXPECT_EQ(describe_comparison(past, {}), "1 pixel differs, largest difference 3 at (5, 1)");
  }
}

TEST(Compare, ColourIsIgnoredOnlyWhereBothAreFullyTransparent) {
  EXPECT_TRUE(compare_images(Image(2, 2, {255, 0, 0, 0}), Image(2, 2, {0, 9, 0, 0}), {}).identical);
  EXPECT_FALSE(compare_images(Image(2, 2, {255, 0, 0, 0}), Image(2, 2, {0, 9, 0, 1}), {}).matches);
}

TEST(Compare, CountsAndBoundsThePixels) {
  const Image base(8, 6, grey);
  const Image changed = with_pixel(with_pixel(base, 6, 1, white), 2, 4, black);
  EXPECT_FALSE(compare_images(base, changed, {.max_pixels = 1}).matches);
  const ImageComparison comparison = compare_images(base, changed, {.max_pixels = 2});
  EXPECT_TRUE(comparison.matches);
  EXPECT_EQ(describe_comparison(comparison, {}),
            "2 pixels differ (4.17%) in 5x4 from (2, 1), largest difference 155 at (6, 1)");
}

TEST(Compare, SizesThatDifferNeverMatch) {
  const ImageComparison comparison = compare_images(Image(4, 6, grey), Image(6, 4, grey), {.max_pixels = 99});
  EXPECT_FALSE(comparison.matches);
  EXPECT_EQ(describe_comparison(comparison, {}), "the size is 6x4, not 4x6");
}

TEST(Compare, IgnoredRegionsCountForNothing) {
  const Image base(20, 20, grey);
  const Image changed = with_pixel(base, 19, 3, white);
  const ImageComparison inside =
      compare_images(base, changed, {.ignore = {{19, -5, 100, 9}, {50, 50, 1, 1}}});
  EXPECT_TRUE(inside.matches);
  EXPECT_EQ(inside.ssim, 1);
  EXPECT_TRUE(std::isinf(inside.psnr));
  EXPECT_FALSE(compare_images(base, changed, {.ignore = {{19, -5, 100, 8}}}).matches);
}

TEST(Compare, AThresholdStandsInForTheCountUnlessBothAreGiven) {
  const Image a(16, 16, grey);
  const Image b(16, 16, {110, 110, 110, 255});  // 20 log10(255 / 10) = 28.13 dB
  EXPECT_TRUE(compare_images(a, b, {.min_psnr = 28.1}).matches);
  EXPECT_FALSE(compare_images(a, b, {.min_psnr = 28.2}).matches);
  EXPECT_FALSE(compare_images(a, b, {.max_pixels = 255, .min_psnr = 28.1}).matches);
  // (2 * 100 * 110 + 6.5) / (100^2 + 110^2 + 6.5) = 0.99548
  EXPECT_TRUE(compare_images(a, b, {.min_ssim = 0.9954}).matches);
  EXPECT_FALSE(compare_images(a, b, {.min_ssim = 0.9955}).matches);
}

TEST(Compare, ForgivesEdgesButNotSpecksOrLostLines) {
  const MatchRules rules{.ignore_antialiasing = true};
  Image hard(12, 12, black);
  fill(hard, {6, 0, 6, 12}, white);
  Image soft = hard;
  fill(soft, {6, 0, 1, 12}, grey);
  EXPECT_FALSE(compare_images(hard, soft, {}).matches);
  EXPECT_TRUE(compare_images(hard, soft, rules).matches);
  EXPECT_EQ(compare_images(soft, hard, rules).antialiased_pixels, 12U);

  Image line = hard;
  fill(line, {2, 0, 1, 12}, grey);
  EXPECT_EQ(compare_images(hard, line, rules).differing_pixels, 12U);
  EXPECT_EQ(compare_images(line, hard, rules).differing_pixels, 12U);
  EXPECT_FALSE(compare_images(hard, with_pixel(hard, 9, 9, grey), rules).matches);
  Image shifted = hard;
  fill(shifted, {6, 0, 2, 12}, black);
  EXPECT_FALSE(compare_images(hard, shifted, rules).matches);
}

TEST(Compare, FiguresAgreeWithImageMagick) {
  for (const bool opaque : {true, false}) {
    const auto [a, b] = noisy_pair(90, 70, opaque);
    const TempFolder folder;
    folder.write("a.png", encode_image(a));
    folder.write("b.png", encode_image(b));
    const auto metric = [&, opaque = opaque](const std::string& name) {
      const std::string script = "cd " + folder.path() + " && compare -channel " + (opaque ? "RGB" : "RGBA") +
                                 " -metric " + name + " a.png b.png null: 2> figure; test $? -lt 2";
      EXPECT_EQ(std::system(script.c_str()), 0);
      const std::string text = folder.read("figure");
      // Brackets hold a share of the range. ImageMagick 7 gives one for every metric.
      return std::stod(name == "PAE" ? text.substr(text.find('(') + 1) : text);
    };
    const ImageComparison comparison = compare_images(a, b, {.tolerance = 0});
    EXPECT_EQ(comparison.differing_pixels, metric("AE"));
    EXPECT_NEAR(comparison.psnr, metric("PSNR"), 0.001);
    if (opaque) {
      EXPECT_NEAR(comparison.largest.amount, 255 * metric("PAE"), 0.001);
    }
  }
}

// Equations 13 to 16 of the paper, for the window whose top left is (left, top).
double window_ssim(const Image& a, const Image& b, int left, int top, uint8_t Rgba8::*channel) {
  const auto mean = [&](const auto& term) {
    double sum = 0;
    double weights = 0;
    for (int i = 0; i < 121; ++i) {
      const int dx = i % 11, dy = i / 11;
      const double weight = std::exp(-((dx - 5) * (dx - 5) + (dy - 5) * (dy - 5)) / 4.5);
      sum += weight * term(a.at(left + dx, top + dy).*channel, b.at(left + dx, top + dy).*channel);
      weights += weight;
    }
    return sum / weights;
  };
  const double mx = mean([](double x, double) { return x; });
  const double my = mean([](double, double y) { return y; });
  const double vx = mean([&](double x, double) { return (x - mx) * (x - mx); });
  const double vy = mean([&](double, double y) { return (y - my) * (y - my); });
  const double covariance = mean([&](double x, double y) { return (x - mx) * (y - my); });
  return (2 * mx * my + 6.5025) * (2 * covariance + 58.5225) /
         ((mx * mx + my * my + 6.5025) * (vx + vy + 58.5225));
}

TEST(Compare, SsimFollowsItsDefinition) {
  const auto [a, b] = noisy_pair(150, 20, true);
  double sum = 0;
  for (const auto channel : {&Rgba8::r, &Rgba8::g, &Rgba8::b}) {
    for (int i = 0; i < 140 * 10; ++i) sum += window_ssim(a, b, i % 140, i / 140, channel);
  }
  EXPECT_NEAR(structural_similarity(a, b), sum / (3 * 140 * 10), 1e-9);
  EXPECT_NEAR(structural_similarity(Image(1, 1, black), Image(1, 1, white)), 6.5025 / (255 * 255 + 6.5025),
              1e-9);
}

TEST(HeatMap, OnlyChangedPixelsHaveColour) {
  const Image base(3, 1, {10, 200, 30, 255});
  const Image changed = with_pixel(with_pixel(base, 1, 0, {20, 200, 30, 255}), 2, 0, white);
  const Image map = draw_heat_map(base, changed, compare_images(base, changed, {}));
  EXPECT_EQ(map.at(0, 0).r, map.at(0, 0).b);
  EXPECT_GT(map.at(1, 0).r, map.at(1, 0).b + 100);
  EXPECT_LT(map.at(2, 0).g, map.at(1, 0).g);
}

// Objects 1 and 2 touch along x = 10, with the background around them.
std::string objects_under(std::initializer_list<Rect> changes,
                          const std::vector<std::string>& names = {"a", "b"}) {
  Raster<uint32_t> ids(20, 12, 0);
  fill(ids, {2, 2, 8, 8}, 1U);
  fill(ids, {10, 2, 8, 8}, 2U);
  Raster<PixelState> states(20, 12, PixelState::same);
  for (const Rect& change : changes) fill(states, change, PixelState::differs);
  return describe_objects(find_changed_objects(states, {ids, names}));
}

TEST(ChangedObjects, EdgePixelsGoToTheObjectThatChanged) {
  EXPECT_EQ(objects_under({{1, 1, 10, 10}}), "\"a\" (100 px)");
  EXPECT_EQ(objects_under({{18, 5, 1, 1}}), "\"b\" (1 px)");
  EXPECT_EQ(objects_under({{0, 0, 20, 3}}), "the background (60 px)");
}

TEST(ChangedObjects, AreListedMostChangedFirstAndOnceAName) {
  EXPECT_EQ(objects_under({{5, 5, 1, 1}, {13, 5, 2, 1}}, {"a", ""}), "unnamed object 2 (2 px), \"a\" (1 px)");
  EXPECT_EQ(objects_under({{5, 5, 1, 1}, {13, 5, 2, 1}}, {"a", "a"}), "\"a\" (3 px)");
}

}  // namespace
}  // namespace rastr::testing
