#include "image/text/text.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <utility>

#include "math/elementary.h"
#include "platform/error.h"
#include "support/draw_with_font.h"

namespace rastr::testing {
namespace {

constexpr Rgba8 clear{0, 0, 0, 0};
constexpr Rgba8 black{0, 0, 0, 255};

double covered_area(const Image& image) {
  double sum = 0;
  for (const Rgba8 pixel : image.pixels) sum += pixel.a / 255.0;
  return sum;
}

double area_of(const Path& path, double spread = 0) {
  Image image(64, 64, clear);
  fill_path(path, black, image, spread);
  return covered_area(image);
}

TEST(Path, CoversTheAreaOfItsShape) {
  Path triangle;
  triangle.add_polygon(std::array<DVec2, 3>{{{10.3, 10.1}, {40.3, 10.1}, {10.3, 50.1}}});
  EXPECT_NEAR(area_of(triangle), 600, 1);
  EXPECT_NEAR(area_of(triangle, 3), 600 + 120 * 3 + pi * 9, 1.5);  // Steiner's formula
  Path line;
  line.add_line({10, 10}, {40, 50}, 3);
  EXPECT_NEAR(area_of(line), 50 * 3 + pi * 1.5 * 1.5, 0.3);
}

TEST(Path, OverlapsCountOnceAndReversedPolygonsMakeHoles) {
  Path path;
  for (int i = 0; i < 2; ++i)
    path.add_polygon(std::array<DVec2, 4>{{{4.5, 4}, {24.5, 4}, {24.5, 24}, {4.5, 24}}});
  EXPECT_NEAR(area_of(path), 400, 0.1);
  path.sides.resize(4);
  path.add_polygon(std::array<DVec2, 4>{{{8, 8}, {8, 18}, {18, 18}, {18, 8}}});
  EXPECT_NEAR(area_of(path), 300, 0.1);
}

// Points on each of a pixel's 16 scanlines are tested against every line, by their distance from it.
TEST(Path, ManyLinesCoverTheirUnion) {
  std::mt19937 random(1);
  const auto below = [&](double limit) { return limit * static_cast<double>(random() % 1000) / 1000; };
  for (int round = 0; round < 4; ++round) {
    Path path;
    DVec2 from(0);
    for (int i = 0; i < 9; ++i) {
      if (i % 3 == 0) from = DVec2{below(12), below(12)};
      const DVec2 to = from + DVec2{below(8), below(8)} - 4.0;
      path.add_line(std::exchange(from, to), to, 0.5 + below(2));
    }
    const auto is_covered = [&](DVec2 point) {
      return std::ranges::any_of(path.lines, [&](const Path::Segment& line) {
        const DVec2 along = line.to - line.from;
        const double t = std::clamp(glm::dot(point - line.from, along) / glm::dot(along, along), 0.0, 1.0);
        return glm::distance(point, line.from + t * along) < line.radius;
      });
    };
    Image image(12, 12, clear);
    fill_path(path, black, image);
    for (int pixel = 0; pixel < 144; ++pixel) {
      const glm::ivec2 corner(pixel % 12, pixel / 12);
      int covered = 0;
      for (int i = 0; i < 256; ++i)
        covered += is_covered(DVec2(corner) + (DVec2(glm::ivec2(i % 16, i / 16)) + 0.5) / 16.0) ? 1 : 0;
      ASSERT_NEAR(image.at(corner.x, corner.y).a, covered, 8) << round << ", " << pixel;
    }
  }
}

TEST(Path, MixesAsPorterAndDuffsOver) {
  Path half;
  half.add_polygon(std::array<DVec2, 4>{{{-5, -5}, {9, -5}, {9, 0.5}, {-5, 0.5}}});
  Image image(2, 1, clear);
  image.at(1, 0) = {0, 0, 200, 255};
  fill_path(half, {100, 0, 0, 255}, image);
  EXPECT_EQ(image.at(0, 0), (Rgba8{100, 0, 0, 128}));
  EXPECT_EQ(image.at(1, 0), (Rgba8{50, 0, 100, 255}));
}

// In DejaVu Sans, of 2048 units to the em, "I" is a bar of 202 by 1493 with an advance of 604.
TEST(Text, HasTheFontsMeasures) {
  EXPECT_EQ(measure_text("II\nI", {.size = 2048}), DVec2(2 * 604, 2 * 1.2 * 2048));
  Image image(80, 140, clear);
  draw_text("I", {.size = 100}, {10, 10}, image);
  EXPECT_NEAR(covered_area(image), 202 * 1493 / (20.48 * 20.48), 1);
  EXPECT_LT(measure_text("AV", {}).x, measure_text("A", {}).x + measure_text("V", {}).x);
}

TEST(Text, CoversLatinGreekAndCyrillic) {
  EXPECT_EQ(missing_characters("Zażółć ệ ß Ωμέγα Привіт ёђ ±°⌀→\n\x01\xff", nullptr), "");
  EXPECT_EQ(missing_characters("a漢b漢", nullptr), "漢");
  EXPECT_EQ(measure_text("\x1b\xff", {}), measure_text("\ufffd\ufffd", {}));
}

TEST(Text, StripsGiveTheWholePicture) {
  const TextStyle style{.size = 23.5, .halo = 2.5, .anchor = {0.5, 0.5}, .direction = {0.8, -0.6}};
  Image whole(90, 70, clear);
  draw_text("Ågé Ж\nλ@ long enough", style, {45.2, 35.7}, whole);
  EXPECT_GT(covered_area(whole), 1000);
  for (int top = 0; top < whole.height; top += 7) {
    Image strip(90, 7, clear);
    for (const int left : {0, 45})
      draw_text("Ågé Ж\nλ@ long enough", style, {45.2, 35.7}, Canvas(strip, top, {left, 0, 45, 70}));
    EXPECT_TRUE(std::equal(strip.pixels.begin(), strip.pixels.end(), whole.row(top))) << top;
  }
}

TEST(Text, ShortensAtACharacter) {
  EXPECT_EQ(shorten_text("ééé", {}, 100), "ééé");
  EXPECT_EQ(shorten_text("ééééééé.stl", {}, measure_text("…éé.stl", {}).x + 1), "…éé.stl");
}

TEST(Font, AFileGivesItsOwnGlyphsAndTheBuiltInFontTheRest) {
  const Font font(sample_font());
  Image image(40, 40, clear);
  draw_text("A", {.size = 20, .font = &font}, {2, 2}, image);
  EXPECT_NEAR(covered_area(image), 100, 0.1);
  EXPECT_EQ(measure_text("AI", {.size = 2048, .font = &font}).x, 0.75 * 2048 + 604);
}

// Every picture with text depends on these numbers. They are those of DejaVu Sans 2.37.
TEST(Font, TheBuiltInOneIsTheSameEverywhere) {
  double sum = 0;
  const Font& font = Font::built_in();
  for (char32_t code = 0x20; code < 0x500; ++code) {
    const Glyph& glyph = font.glyph(code);
    sum += glyph.advance + font.kerning(font.glyph('A'), glyph) + font.kerning(glyph, font.glyph('o'));
    for (const Glyph::Curve& curve : glyph.outline) sum += curve.to.x + 3 * curve.to.y;
  }
  EXPECT_EQ(std::llround(sum * 4096), 134171363);
}

TEST(Font, RefusesWhatIsNotAFont) {
  EXPECT_THROW(Font("%!PS-AdobeFont-1.0"), Error);
  EXPECT_THROW(Font("OTTO and nothing more"), Error);
}

}  // namespace
}  // namespace rastr::testing
