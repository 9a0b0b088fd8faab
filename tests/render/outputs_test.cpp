#include "support/drawing.h"

namespace rastr::testing {
namespace {

const char* const four_outputs = R"("outputs": ["depth", "normals", "ids", "stencil"])";

TEST(Outputs, DepthIsTheDistanceAlongTheView) {
  // A floor 1 below the eye shows at distance d where y is 16 / d under the middle.
  const std::string json = R"({"image": {"width": 32, "height": 32, "antialias": 1}, "outputs": ["depth_pfm"],
    "camera": {"eye": [0, 1, 0], "target": [0, 1, -3], "projection": {"fov": 90}},
    "objects": [{"mesh": {"shape": "plane"}, "transform": [{"scale": 100}]}]})";
  for (const Edits& edits :
       {Edits{}, Edits{{"/image/depth_buffer", "w"}}, Edits{{"/state/depth/range", "[0.2, 0.4]"}},
        Edits{{"/state/interpolation", "affine"}}, Edits{{"/state/stencil", "{}"}}}) {
    SCOPED_TRACE(edits.empty() ? "" : edits[0].pointer);
    const Drawing drawing(json, edits);
    for (int y = 0; y < 16; ++y)
      ASSERT_NEAR(drawing.depth.at(5, drawing.row_of(y)) * (15.5 - y), 16, 1e-3) << y;
    EXPECT_TRUE(std::isinf(drawing.depth.at(5, drawing.row_of(16))));
  }
}

TEST(Outputs, NormalsAreInViewSpaceAndFaceTheEye) {
  for (const int height : {3, -3}) {
    const Drawing drawing(with(R"({"image": {"width": 9, "height": 9}, "camera": {"eye": [4, $, 0]},
      "objects": [{"mesh": {"shape": "plane"}, "material": {"shading": "unlit"}, "transform": [{"scale": 2}]}], $})",
                               {height, four_outputs}));
    EXPECT_TRUE(is_color(unit_color(drawing.normals.at(4, 4)), {0.5, height > 0 ? 0.9 : 0.1, 0.8, 1}))
        << height;
    EXPECT_EQ(drawing.normals.at(0, 0).a, 0);
  }
}

TEST(Outputs, IdsCountObjectsWithMeshesParentsFirst) {
  const Drawing drawing(
      canvas(
          5, 1,
          with(
              R"("passes": [{"objects": [{"mesh": $, "children": [{"children": [{"mesh": $}]}]}, {"mesh": $}, {"mesh": $}]},
                                {"objects": [{"mesh": $}]}], $)",
              {rectangle(0, 0, 1, 1), rectangle(1, 0, 2, 1), rectangle(90, 0, 91, 1), rectangle(2, 0, 3, 1),
               rectangle(3, 0, 4, 1), four_outputs})),
      {{"/image/antialias", "4"}});
  const uint32_t expected[] = {1, 2, 4, 5, 0};
  for (int x = 0; x < 5; ++x) EXPECT_EQ(drawing.ids.at(x, 0), expected[x]);
}

TEST(Outputs, ChangeNoPixelOfThePicture) {
  const std::string json = R"({"image": {"width": 40, "height": 30}, "objects": [{"mesh": {"shape": "torus"}},
    {"mesh": {"shape": "cone"}, "material": {"color": "#ff000080"}}]})";
  const Drawing more(json,
                     {{"/outputs", R"(["depth", "normals", "ids", "stencil"])"}, {"/targets/copy", "{}"}});
  EXPECT_EQ(more.color, Drawing(json).color);
  EXPECT_EQ(more.targets[0], more.color);
}

TEST(Outputs, ClearsActInsideTheViewportOnly) {
  const Drawing drawing(canvas(3, 1,
                               with(R"($, "passes": [
    {"objects": [{"mesh": "sheet", "material": "red", "state": {"stencil": {"zpass": "replace", "ref": 7}}}]},
    {"viewport": [0, 0, 1, 1], "clear": {"color": [0, 0, 1, 0.4], "stencil": 200}},
    {"viewport": [1, 0, 1, 1], "clear": {"depth": 1}},
    {"objects": [{"mesh": $, "material": "green"}]}])",
                                    {four_outputs, rectangle(0, 0, 3, 1, -2)})));
  const DVec4 colors[] = {{0, 0, 1, 0.4}, {0, 1, 0, 1}, {1, 0, 0, 1}};
  for (int x = 0; x < 3; ++x) {
    EXPECT_TRUE(is_color(drawing.at(x, 0), colors[x])) << x;
    EXPECT_EQ(drawing.stencil.at(x, 0), x == 0 ? 200 : 7);
    EXPECT_NEAR(drawing.depth.at(x, 0), x == 1 ? 12 : 10, 1e-4);
  }
}

TEST(Targets, TakeTheirTermOfTheShading) {
  const std::pair<const char*, DVec4> cases[] = {{"color", {0.6, 0.4, 0.5, 1}},
                                                 {"base", {0.8, 0.4, 0.2, 1}},
                                                 {"emissive", {0.2, 0.1, 0, 1}},
                                                 {"specular", {0, 0.1, 0.4, 1}}};
  for (const auto& [source, expected] : cases) {
    const Drawing drawing(canvas(2, 1,
                                 with(R"("targets": {"t": {"source": "$", "background": [0, 1, 0]}},
      "lights": [{"type": "directional", "intensity": 0.5}], "objects": [{"mesh": $,
        "material": {"color": [0.8, 0.4, 0.2], "emissive": [0.2, 0.1, 0], "specular": [0, 0.2, 0.8], "shininess": 1}}])",
                                      {source, rectangle(0, 0, 1, 1)})));
    EXPECT_TRUE(is_color(unit_color(drawing.targets[0].at(0, 0)), expected)) << source;
    EXPECT_TRUE(is_color(unit_color(drawing.targets[0].at(1, 0)), {0, 1, 0, 1})) << source;
  }
}

TEST(Targets, HaveTheirOwnColourBlendAndMask) {
  const Drawing drawing(canvas(1, 1, R"("targets": {"t": {"background": [0.2, 0.2, 0.2, 0.2]}},
    "objects": [{"mesh": "sheet", "material": {"shading": "unlit", "targets": {"t": [0.4, 0.6, 0.8, 0.4]}},
      "state": {"targets": {"t": {"blend": {"dst": "one"}, "color_mask": [true, true, false, true]}}}}])"));
  EXPECT_TRUE(is_color(drawing.at(0, 0), grey(1)));
  EXPECT_TRUE(is_color(unit_color(drawing.targets[0].at(0, 0)), {0.6, 0.8, 0.2, 0.6}));
}

}  // namespace
}  // namespace rastr::testing
