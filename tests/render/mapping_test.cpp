#include "support/drawing.h"

namespace rastr::testing {
namespace {

// A shape of 24 units seen along an axis in 24 by 24 pixels, with a texture whose grey is u or v.
Drawing mapped(const char* shape, const std::string& mapping, int coordinate, const char* turn = "0") {
  return Drawing(canvas(24, 24,
                        with(R"("objects": [{"mesh": {"shape": "$"},
    "transform": [{"rotate": $}, {"scale": [24, 24, 8]}, {"translate": [12, 12, 0]}],
    "material": {"shading": "unlit", "texture": {"procedural": "gradient", "transform": [{"rotate": $}], $}}}])",
                             {shape, turn, -90 * coordinate, mapping})));
}

const char* const top_to_the_front = R"({"axis": [1, 0, 0], "angle": 90})";
const double whole_turn = 2 * std::acos(-1);

TEST(Mapping, FlatOnesPutTheWholeTextureUprightOnACubesFace) {
  for (int c = 0; c < 2; ++c) {
    const Formula upright = [c](DVec2 p) { return grey(p[c] / 24); };
    EXPECT_TRUE(follows(mapped("plane", R"("mapping": "uv")", c, top_to_the_front), upright));
    EXPECT_TRUE(follows(mapped("box", R"("mapping": "planar")", c, top_to_the_front), upright));
    EXPECT_TRUE(follows(mapped("box", R"("mapping": "planar", "axis": "z")", c), upright));
    EXPECT_TRUE(follows(
        mapped("box", R"("mapping": "planar", "axis": "x")", c, R"({"axis": [0, 1, 0], "angle": -90})"),
        upright));
    EXPECT_TRUE(follows(mapped("box", R"("mapping": "bounds")", c), upright));
    EXPECT_TRUE(follows(mapped("box", R"("mapping": "box")", c, top_to_the_front), upright));
    for (const int angle : {0, 90, 180, 270}) {
      const std::string turn = with(R"({"axis": [0, 1, 0], "angle": $})", {angle});
      EXPECT_TRUE(follows(mapped("box", R"("mapping": "box")", c, turn.c_str()), upright)) << angle;
      EXPECT_TRUE(follows(mapped("box", R"("mapping": "face")", c, turn.c_str()), upright)) << angle;
    }
  }
}

// The point of the unit sphere under a pixel, away from the outline.
std::optional<DVec3> on_ball(DVec2 pixel) {
  const DVec2 at = pixel / 12.0 - 1.0;
  if (glm::length(at) > 0.9) return std::nullopt;
  return DVec3(at, std::sqrt(1 - glm::dot(at, at)));
}

TEST(Mapping, RoundOnesGoByAngles) {
  const struct {
    const char* mapping;
    const char* turn;
    DVec2 (*uv)(DVec3 p);
  } cases[] = {
      {"cylindrical", "0", [](DVec3 p) { return DVec2(std::atan2(p.x, p.z) / whole_turn, p.y / 2) + 0.5; }},
      {"spherical", "0",
       [](DVec3 p) { return DVec2(std::atan2(p.x, p.z), 2 * std::asin(p.y)) / whole_turn + 0.5; }},
      // The seam, and then the pole.
      {"spherical", R"({"axis": [0, 1, 0], "angle": 180})",
       [](DVec3 p) { return DVec2(std::atan2(-p.x, -p.z), 2 * std::asin(p.y)) / whole_turn + 0.5; }},
      {"spherical", top_to_the_front,
       [](DVec3 p) { return DVec2(std::atan2(p.x, -p.y), 2 * std::asin(p.z)) / whole_turn + 0.5; }},
      {"shrink_wrap", top_to_the_front,
       [](DVec3 p) { return glm::normalize(DVec2(p)) * std::acos(p.z) / whole_turn + 0.5; }}};
  for (const auto& each : cases) {
    for (int c = 0; c < 2; ++c) {
      const auto expected = [&](DVec2 p) -> std::optional<DVec4> {
        const std::optional<DVec3> point = on_ball(p);
        if (!point) return std::nullopt;
        return grey(each.uv(*point)[c]);
      };
      EXPECT_TRUE(
          follows(mapped("sphere", with(R"("mapping": "$")", {each.mapping}), c, each.turn), expected, 1))
          << each.mapping << each.turn << c;
    }
  }
}

// A jump in u taken as a footprint would fetch the smallest level, which is grey.
TEST(Mapping, TheSeamIsNotBlurred) {
  for (const char* mapping : {"cylindrical", "spherical"}) {
    const Drawing drawing(with(R"({"image": {"width": 31, "height": 31, "antialias": 1},
      "camera": {"eye": [0.01, 0, -3], "projection": {"fov": 8}},
      "objects": [{"mesh": {"shape": "sphere"}, "material": {"shading": "unlit",
        "texture": {"pixels": [["#ffffff", "#000000", "#000000", "#ffffff"]], "mapping": "$"}}}]})",
                               {mapping}));
    EXPECT_TRUE(follows(drawing, [](DVec2 /*p*/) { return grey(1); })) << mapping;
  }
}

TEST(Mapping, TheTransformActsAfterUvScale) {
  const Drawing drawing(
      canvas(16, 1, R"("objects": [{"mesh": "sheet", "material": {"shading": "unlit", "uv_scale": [0.5, 1],
    "texture": {"procedural": "gradient", "transform": [{"translate": [0.25, 0]}]}}}])"));
  EXPECT_TRUE(follows(drawing, [](DVec2 p) { return grey(p.x / 32 + 0.25); }));
}

}  // namespace
}  // namespace rastr::testing
