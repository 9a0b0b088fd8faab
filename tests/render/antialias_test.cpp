#include "support/drawing.h"

namespace rastr::testing {
namespace {

const char* const sample_patterns[] = {"rotated", "grid", "jitter", "random", "poisson"};

Drawing sampled(int size, const std::string& mesh, const std::string& antialias, Edits edits = {}) {
  edits.push_back({"/image/antialias", antialias});
  return Drawing(canvas(size, size, with(R"("objects": [{"mesh": $, "material": "white"}])", {mesh})), edits);
}

std::string pattern_of(const char* pattern, int samples, int seed = 0) {
  return with(R"({"pattern": "$", "samples": $, "seed": $})", {pattern, samples, seed});
}

// A speck round each of the positions, which are in sixteenths of the pixel.
std::string specks(const std::vector<DVec2>& sixteenths) {
  std::string positions;
  for (const DVec2 at : sixteenths) {
    for (const DVec2 corner : {DVec2(-0.2, -0.2), DVec2(0.2, -0.2), DVec2(0, 0.2)})
      append(positions, DVec3((at + corner) / 16.0, 0));
  }
  return with(R"({"positions": [$]})", {positions});
}

TEST(Antialias, DefaultsToTheFourStandardPositions) {
  EXPECT_TRUE(is_color(sampled(1, specks({{6, 2}}), "null").at(0, 0), DVec4(0.25)));
  EXPECT_EQ(sampled(1, specks({{6, 2}, {14, 6}, {2, 10}, {10, 14}}), "null").total(), 1);
}

TEST(Antialias, SamplesLieAtTheStandardPositionsOrOnAGrid) {
  const std::vector<DVec2> standard[] = {
      {{8, 8}},
      {{12, 12}, {4, 4}},
      {{9, 5}, {7, 11}, {13, 9}, {5, 3}, {3, 13}, {1, 7}, {11, 15}, {15, 1}},
      {{9, 9},
       {7, 5},
       {5, 10},
       {12, 7},
       {3, 6},
       {10, 13},
       {13, 11},
       {11, 3},
       {6, 14},
       {8, 1},
       {4, 2},
       {2, 12},
       {0, 8},
       {15, 4},
       {14, 15},
       {1, 0}}};
  for (const std::vector<DVec2>& positions : standard)
    EXPECT_EQ(sampled(1, specks(positions), Text(static_cast<int>(positions.size())).json).total(), 1)
        << positions.size();
  for (const int side : {1, 2, 3, 4, 8}) {
    std::vector<DVec2> centers;
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x) centers.push_back(DVec2(x + 0.5, y + 0.5) * (16.0 / side));
    }
    EXPECT_EQ(sampled(1, specks(centers), pattern_of("grid", side * side)).total(), 1) << side;
  }
}

TEST(Antialias, EveryCountAndPatternMeasuresArea) {
  const std::string triangle = R"({"positions": [[1.3, 2.1, 0], [30.2, 9.7, 0], [11.9, 30.4, 0]]})";
  const double area = ((30.2 - 1.3) * (30.4 - 2.1) - (11.9 - 1.3) * (9.7 - 2.1)) / 2;
  for (const char* pattern : sample_patterns) {
    for (const int samples : {1, 2, 3, 5, 6, 7, 12, 13, 31, 32, 63, 64}) {
      const Drawing drawing = sampled(32, triangle, pattern_of(pattern, samples));
      // Three deviations of random samples in the 100 pixels on the outline.
      EXPECT_NEAR(drawing.total(), area, 12 / std::sqrt(samples)) << pattern << " " << samples;
      EXPECT_EQ(drawing.at(14, 14), DVec4(1)) << pattern << " " << samples;
    }
  }
}

TEST(Antialias, SixteenSamplesAreSixDecibelsNearerThanOne) {
  std::string positions;
  for (int i = 0; i < 24; ++i) {
    const auto rim = [](double step) {
      const double angle = step * std::acos(-1) / 12 + 0.1;
      return DVec3(32 + 31 * std::cos(angle), 32 + 31 * std::sin(angle), 0);
    };
    append(positions, with("[32.2, 31.7, 0], $, $", {rim(i), rim(i + 0.5)}));
  }
  const std::string star = with(R"({"positions": [$]})", {positions});
  // The truth is the mean of 16 by 16 pixels of a larger picture.
  const Drawing large = sampled(1024, star, "1", {{"/objects/0/transform", R"([{"scale": 16}])"}});
  Frame converged;
  converged.color = Image(64, 64);
  for (int y = 0; y < 64; ++y) {
    for (int x = 0; x < 64; ++x) {
      int sum = 128;
      for (int i = 0; i < 256; ++i) sum += large.color.at(16 * x + i % 16, 16 * y + i / 16).r;
      const auto mean = static_cast<uint8_t>(sum / 256);
      converged.color.at(x, y) = {mean, mean, mean, mean};
    }
  }
  const double one = decibels_between(sampled(64, star, "1"), converged);
  RecordProperty("one", Text(one).json);
  for (const char* pattern : sample_patterns) {
    const double sixteen = decibels_between(sampled(64, star, pattern_of(pattern, 16)), converged);
    RecordProperty(pattern, Text(sixteen).json);
    EXPECT_GE(sixteen, one + 6) << pattern;
  }
}

TEST(Antialias, StochasticPatternsVaryByPixelAndFollowTheSeed) {
  for (int i = 0; i < 5; ++i) {
    const auto edge = [&](int seed) {
      return sampled(32, rectangle(0, 0, 32, 5.4), pattern_of(sample_patterns[i], 4, seed));
    };
    const Drawing first = edge(1);
    bool varies = false;
    for (int x = 1; x < 32; ++x) varies = varies || first.at(x, 5) != first.at(0, 5);
    EXPECT_EQ(varies, i >= 2) << sample_patterns[i];
    EXPECT_EQ(first.color != edge(2).color, i >= 2) << sample_patterns[i];
    EXPECT_TRUE(same_bytes(first, edge(1)));
  }
}

TEST(Antialias, ShadesAtThePixelsCentreOrAtEachSample) {
  // The texture turns white at x = 0.3, and the surface ends at x = 0.45.
  const Edits edits = {
      {"/materials/white/texture",
       R"({"pixels": [["#000000", "#000000", "#ffffff"]], "filter": "nearest", "wrap": "clamp"})"}};
  const std::string mesh =
      R"({"positions": [[0.45, -9, 0], [0.45, 9, 0], [-9, 0, 0]], "uvs": [[1, 0], [1, 0], [-20, 0]]})";
  EXPECT_TRUE(is_color(sampled(1, mesh, "4", edits).at(0, 0), DVec4(0.5)));
  EXPECT_TRUE(
      is_color(sampled(1, mesh, R"({"shading": "sample"})", edits).at(0, 0), {0.25, 0.25, 0.25, 0.5}));
}

TEST(Antialias, ResolvesInLinearLightWithNoDarkFringe) {
  const std::string half = rectangle(0, 0, 0.5, 1);
  Edits edits = {{"/image/color_space", "srgb"}};
  EXPECT_TRUE(is_color(sampled(1, half, "4", edits).at(0, 0), {1, 1, 1, 0.5}));
  edits.push_back({"/image/background", "#000000"});
  EXPECT_TRUE(is_color(sampled(1, half, "4", edits).at(0, 0), grey(srgb_encoded(0.5))));
}

TEST(Antialias, TestsDepthAtEachSample) {
  const Drawing drawing(canvas(1, 1, R"("objects": [{"mesh": "sheet", "material": "red"},
    {"mesh": "sheet", "material": "green", "transform": [{"shear": {"zx": 1}}, {"translate": [0, 0, -0.75]}]}])"),
                        {{"/image/antialias", "4"}});
  EXPECT_TRUE(is_color(drawing.at(0, 0), {0.75, 0.25, 0, 1}));
}

}  // namespace
}  // namespace rastr::testing
