#include "support/drawing.h"

namespace rastr::testing {
namespace {

// `lit` outside a square and black inside it, but for a pixel at its edge.
Formula square_shadow(DVec2 middle, double half, const std::function<double(DVec2)>& lit) {
  return [=](DVec2 p) -> std::optional<DVec4> {
    const double outside = std::max(std::abs(p.x - middle.x), std::abs(p.y - middle.y)) - half;
    if (std::abs(outside) < 1) return std::nullopt;
    return grey(outside > 0 ? lit(p) : 0);
  };
}

// A card 12 above the sheet, and so behind the camera.
std::string card_over_sheet(const std::string& light) {
  return canvas(32, 32,
                with(R"("lights": [$], "objects": [{"mesh": "sheet"}, {"mesh": $}])",
                     {light, rectangle(12, 12, 20, 20, 12)}));
}

TEST(Shadows, DirectionalLightProjectsTheCaster) {
  const std::string json =
      card_over_sheet(R"({"type": "directional", "direction": [2, -1, -4], "shadow": {"size": 256}})");
  const auto lit = [](DVec2 /*p*/) { return 4 / std::sqrt(21); };
  EXPECT_TRUE(follows(Drawing(json), square_shadow({22, 13}, 4, lit)));
  EXPECT_TRUE(follows(Drawing(json, {{"/objects/1/casts_shadow", "false"}}), square_shadow({0, 0}, -9, lit)));
}

TEST(Shadows, SpotProjectsTheCasterFromItsPosition) {
  const Drawing drawing(
      card_over_sheet(R"({"type": "spot", "position": [14, 16, 24], "angle": 50, "shadow": {"size": 256}})"));
  EXPECT_TRUE(follows(drawing, square_shadow({18, 16}, 8, [](DVec2 p) {
                        return 24 / glm::distance(DVec3(p, 0), DVec3(14, 16, 24));
                      })));
}

TEST(Shadows, LeaveAmbientLightAndFollowAMask) {
  const Drawing drawing(
      card_over_sheet(
          R"({"type": "directional", "intensity": 0.6, "shadow": {"size": 256}}, {"type": "ambient", "intensity": 0.2})"),
      {{"/objects/1/material",
        R"({"alpha_mode": "mask", "texture": {"pixels": [["#ffffff", "#ffffff00"]], "filter": "nearest"}})"}});
  EXPECT_TRUE(is_color(drawing.at(13, 16), grey(0.2)));
  EXPECT_TRUE(is_color(drawing.at(18, 16), grey(0.8)));
}

TEST(Shadows, AConvexBodyDoesNotShadeItself) {
  for (const char* shape : {"sphere", "box", "cone"}) {
    const std::string json = with(R"({"image": {"width": 48, "height": 48, "color_space": "raw"},
      "lights": [{"type": "directional", "direction": [-3, -2, -0.4]}], "objects": [{"mesh": {"shape": "$"}}]})",
                                  {shape});
    const Drawing unshadowed(json);
    EXPECT_TRUE(follows(
        Drawing(json, {{"/lights/0/shadow/size", "256"}}),
        [&](DVec2 p) { return unshadowed.at(static_cast<int>(p.x), static_cast<int>(p.y)); }, 3))
        << shape;
  }
}

// A groove with a square corner runs up the middle of the picture.
Drawing groove(const char* light, double depth) {
  return Drawing(canvas(
      64, 64,
      with(R"("lights": [$], "ambient_occlusion": true, "objects": [{"mesh": {"primitive": "triangle_strip",
    "positions": [[0,64,0], [0,0,0], [26,64,0], [26,0,0], [32,64,$], [32,0,$], [38,64,0], [38,0,0], [64,64,0], [64,0,0]]}}])",
           {light, -depth, -depth})));
}

TEST(AmbientOcclusion, DimsCornersAndNotOpenSurfaces) {
  const char* ambient = R"({"type": "ambient", "intensity": 0.8})";
  EXPECT_TRUE(follows(
      groove(ambient, 0), [](DVec2 /*p*/) { return grey(0.8); }, 2));
  const Drawing drawing = groove(ambient, 6);
  EXPECT_TRUE(is_color(drawing.at(10, 32), grey(0.8), 2));
  EXPECT_LT(drawing.at(31, 32).r, 0.75);
  EXPECT_LT(drawing.at(31, 32).r, drawing.at(27, 32).r);
}

TEST(AmbientOcclusion, LeavesLampsAlone) {
  EXPECT_TRUE(is_color(groove(R"({"type": "directional"})", 6).at(31, 32), grey(std::sqrt(0.5))));
}

}  // namespace
}  // namespace rastr::testing
