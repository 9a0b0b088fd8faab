#include "support/drawing.h"

namespace rastr::testing {
namespace {

TEST(Accumulation, RunsGlAccumsOperations) {
  for (const char* samples : {"1", "4"}) {
    const Drawing drawing(canvas(19, 2, R"("passes": [
      {"clear": {"color": [1, 1, 1]}, "accum": [{"op": "accum", "value": 9}]},
      {"clear": {"color": [1, 0, 0]}, "accum": [{"op": "load", "value": 0.6}]},
      {"objects": [{"mesh": "sheet", "material": "green"}],
       "accum": [{"op": "accum", "value": 0.2}, {"op": "add", "value": 0.1}, {"op": "mult", "value": 4}]},
      {"viewport": [1, 0, 17, 2], "accum": [{"op": "return", "value": 0.2}]}])"),
                          {{"/image/antialias", samples}});
    EXPECT_TRUE(follows(drawing, [](DVec2 p) {
      return p.x > 1 && p.x < 18 ? DVec4(0.7, 0.3, 0.1, 0.9) * 0.8 : DVec4(0, 1, 0, 1);
    }));
  }
}

TEST(MotionBlur, IsTheShareOfTheTimeThatAPixelIsCovered) {
  const Drawing drawing(canvas(24, 1,
                               with(R"("exposure": {"frames": 32},
    "objects": [{"motion": {"translate": [16, 0, 0]}, "children": [{"mesh": $, "material": "white"}]}])",
                                    {rectangle(10, 0, 14, 1)})));
  EXPECT_TRUE(
      follows(drawing, [](DVec2 p) { return DVec4(std::clamp(10 - std::abs(p.x - 12), 0.0, 4.0) / 16); }));
}

TEST(MotionBlur, TurnsAboutThePivot) {
  // A half plane that turns once round covers each point for half of the time.
  const Drawing drawing(canvas(8, 8,
                               with(R"("exposure": {"frames": 16},
    "objects": [{"mesh": $, "material": "white", "motion": {"rotate": {"angle": 360, "pivot": [4, 4]}}}])",
                                    {rectangle(4, -20, 30, 30)})));
  EXPECT_TRUE(follows(drawing, [](DVec2 /*p*/) { return DVec4(0.5); }));
}

TEST(MotionBlur, LeavesAStillSceneAsItIs) {
  const std::string json =
      R"({"image": {"width": 31, "height": 23, "background": "#204060"}, "objects": [{"mesh": {"shape": "torus"}}]})";
  const Drawing still(json);
  EXPECT_TRUE(follows(
      Drawing(json, {{"/exposure/frames", "5"}}),
      [&](DVec2 p) { return still.at(static_cast<int>(p.x), static_cast<int>(p.y)); }, 1.01));
}

// A card at `distance` from an eye that focuses on 10. There a unit is 2 pixels, and the card is 4 a side.
std::string card_at(double distance, const std::string& members) {
  const double half = distance / 10;
  return with(R"({"image": {"width": 40, "height": 40, "color_space": "raw", "antialias": 16}, $,
    "camera": {"eye": [0, 0, 10], "projection": {"fov": 90}},
    "objects": [{"mesh": $, "material": {"shading": "unlit"}}]})",
              {members, rectangle(-half, -half, half, half, 10 - distance)});
}

TEST(DepthOfField, BlursByTheThinLensCircleOfConfusion) {
  for (const double distance : {4.0, 10.0, 40.0}) {
    const Drawing drawing(card_at(distance, R"("exposure": {"frames": 64, "aperture": 6})"));
    double variance = 0;
    for (int y = 0; y < 40; ++y) {
      for (int x = 0; x < 40; ++x) variance += drawing.at(x, y).a * (x - 19.5) * (x - 19.5) / 16;
    }
    // A disc's variance along an axis is a quarter of its radius squared. Four pixels have 1.25 of their own.
    const double radius = 3 * std::abs(10 / distance - 1) * 2;
    EXPECT_NEAR(variance, 1.25 + radius * radius / 4, 0.01 + 0.02 * radius * radius) << distance;
    EXPECT_NEAR(drawing.total(), 16, 0.3) << distance;
    EXPECT_LT(glm::distance(drawing.centroid(), DVec2(20)), 0.01 + 0.05 * radius) << distance;
  }
  EXPECT_EQ(Drawing(card_at(4, R"("exposure": {"aperture": 6, "focus": 4})")).box(), (Rect{18, 18, 4, 4}));
}

TEST(Stereo, ParallaxIsZeroAtTheConvergenceAndNeverVertical) {
  for (const double distance : {5.0, 10.0, 20.0}) {
    const Scene scene = scene_of(card_at(distance, R"("stereo": {"mode": "files", "separation": 4})"));
    const double shift = 2 * (10 / distance - 1) * 2;
    for (const Eye eye : {Eye::left, Eye::right}) {
      const DVec2 expected(20 + (eye == Eye::left ? shift : -shift), 20);
      EXPECT_LT(glm::distance(Drawing(scene, {.eye = eye}).centroid(), expected), 0.01) << distance;
    }
  }
}

TEST(Stereo, PairsAndAnaglyphsAreMadeOfTheTwoEyes) {
  const auto scene = [](const char* mode) {
    return scene_of(
        card_at(8, with(R"("stereo": {"mode": "$", "separation": 3, "convergence": 12})", {mode})),
        {{"/image/background", "#203040"}});
  };
  const Drawing left(scene("files"), {.eye = Eye::left});
  const Drawing right(scene("files"), {.eye = Eye::right});
  const auto at = [](const Drawing& eye, DVec2 p) {
    return eye.at(static_cast<int>(p.x) % 40, static_cast<int>(p.y));
  };
  const Drawing pair(scene("side_by_side"));
  ASSERT_EQ(pair.color.width, 80);
  EXPECT_TRUE(follows(pair, [&](DVec2 p) { return at(p.x < 40 ? left : right, p); }));
  EXPECT_TRUE(follows(Drawing(scene("anaglyph")),
                      [&](DVec2 p) { return DVec4(at(left, p).r, at(right, p).g, at(right, p).b, 1); }));
}

}  // namespace
}  // namespace rastr::testing
