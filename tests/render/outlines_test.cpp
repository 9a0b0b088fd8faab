#include <cmath>

#include "math/elementary.h"
#include "mesh/edges.h"
#include "mesh/shapes.h"
#include "support/drawing.h"

namespace rastr::testing {
namespace {

// A black shape with red lines 2 wide, at 60 pixels to a unit.
Drawing outlined(const std::string& shape, const Edits& edits = {}) {
  return Drawing(with(R"({"image": {"width": 100, "height": 100, "antialias": 16, "color_space": "raw"},
    "camera": {"view": "front", "projection": {"height": $}},
    "objects": [{"mesh": "$", "material": {"shading": "unlit", "color": "black"},
                 "edges": {"width": 2, "color": "red", "silhouette": true}}]})",
                      {100 / 60.0, shape}),
                 edits);
}

TEST(Silhouette, OfASphereIsItsCircle) {
  EXPECT_EQ(outlined("sphere", {{"/objects/0/edges/silhouette", "false"}}).total(0), 0);
  for (const char* azimuth : {"0", "37"})
    EXPECT_NEAR(outlined("sphere", {{"/camera/azimuth", azimuth}, {"/camera/elevation", azimuth}}).total(0),
                2 * pi * 30 * 2, 30);
  // From a distance d, its radius is r / sqrt(d^2 - r^2) of the focal length.
  const Drawing near = outlined("sphere", {{"/camera", R"({"eye": [0, 0, 1], "projection": {"fov": 90}})"}});
  EXPECT_NEAR(near.total(0), 2 * pi * (50 * 0.5 / std::sqrt(0.75)) * 2, 30);
}

TEST(Silhouette, GivesACylinderItsSides) {
  EXPECT_NEAR(outlined("cylinder").total(0), 4 * 60 * 2, 10);
  EXPECT_NEAR(outlined("cylinder", {{"/objects/0/transform", R"([{"scale": [-1, 1, 1]}])"}}).total(0),
              4 * 60 * 2, 10);
}

TEST(Silhouette, OutlinesASectionsCap) {
  // The cut at z = 0.4 has a radius of 0.3.
  const Drawing cut =
      outlined("sphere", {{"/objects/0/section", R"({"plane": [0, 0, -1, 0.4], "color": "black"})"}});
  EXPECT_NEAR(cut.total(0) - outlined("sphere").total(0), 2 * pi * 18 * 2, 12);
}

TEST(HiddenEdges, AreDashedWhereSomethingHidesThem) {
  // An isometric cube has three hidden edges, each sqrt(2/3) long.
  const auto hidden = [](const std::string& dash) {
    return outlined("box",
                    {{"/camera/view", "isometric"},
                     {"/objects/0/edges/silhouette", "false"},
                     {"/camera/azimuth", "45"},
                     {"/objects/0/edges/color", "#ff000000"},
                     {"/objects/0/edges/hidden", R"({"color": "blue", "width": 1, "dash": )" + dash + "}"}})
        .total(2);
  };
  EXPECT_NEAR(hidden("false"), 3 * 60 * std::sqrt(2 / 3.0), 12);
  EXPECT_NEAR(hidden("4") / hidden("false"), 0.64, 0.08);
}

TEST(CleanEdges, KeepAPartsEdgesAndDropARoughSurfaces) {
  for (const Shape shape : {Shape::box, Shape::cylinder, Shape::cone, Shape::plane}) {
    const Mesh mesh = make_shape(shape, 32);
    EdgeList edges = feature_edge_list(mesh, 30);
    const size_t all = edges.size();
    remove_scratches(mesh, edges);
    EXPECT_EQ(edges.size(), all);
  }
  // A square of 60 x 60 cells, with random heights.
  Mesh rough;
  Dice dice(1);
  for (uint32_t y = 0; y <= 60; ++y) {
    for (uint32_t x = 0; x <= 60; ++x) {
      const uint32_t at = 61 * y + x;
      rough.positions.emplace_back(x, y, dice.between(0, 0.5));
      rough.bounds.add(DVec3(rough.positions.back()));
      if (x < 60 && y < 60)
        rough.indices.insert(rough.indices.end(), {at, at + 1, at + 62, at, at + 62, at + 61});
    }
  }
  EdgeList edges = feature_edge_list(rough, 30);
  const size_t all = edges.size();
  remove_scratches(rough, edges);
  EXPECT_GT(all, 1000);
  EXPECT_EQ(edges.size(), 2 * 4 * 60);  // its border
}

TEST(Framing, LeavesOutAnObjectThatAsksForIt) {
  const std::string scene =
      R"({"image": {"width": 80, "height": 60, "antialias": 1}, "shadows": true, "objects": [
    {"mesh": "sphere", "material": {"shading": "unlit", "color": "red"}}]})";
  const Rect alone = Drawing(scene).box(0);
  for (const char* mesh : {"plane", "box"}) {
    const Edits floor{{"/objects/-", with(R"({"mesh": "$", "framed": false, "material": {"color": "#00ff00"},
      "transform": [{"scale": [100, 0.2, 100]}, {"translate": [0, -0.6, 0]}]})",
                                          {mesh})}};
    const Drawing drawing(scene, floor);
    EXPECT_EQ(drawing.box(0), alone);
    Edits unshadowed = floor;
    unshadowed.push_back({"/shadows", "false"});
    EXPECT_LT(drawing.total(1), Drawing(scene, unshadowed).total(1) - 20) << mesh;
  }
}

}  // namespace
}  // namespace rastr::testing
