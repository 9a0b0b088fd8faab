#include "support/drawing.h"

namespace rastr::testing {
namespace {

std::string shape_on_canvas(int size, const std::string& mesh, const std::string& state = "{}") {
  return canvas(size, size,
                with(R"("objects": [{"mesh": $, "material": "white", "state": $}])", {mesh, state}));
}

TEST(Polygons, StripsAndFansKeepOneWinding) {
  for (
      const char* mesh :
      {R"({"primitive": "triangle_strip", "positions": [[0,2,0], [0,0,0], [2,2,0], [2,0,0], [4,2,0], [4,0,0]]})",
       R"({"primitive": "triangle_fan", "positions": [[0,0,0], [4,0,0], [4,2,0], [2,2,0], [0,2,0]]})",
       R"({"primitive": "polygon", "positions": [[0,0,0], [4,0,0], [4,2,0], [2,2,0], [0,2,0]]})"}) {
    SCOPED_TRACE(mesh);
    EXPECT_EQ(Drawing(shape_on_canvas(4, mesh, R"({"cull": "back"})")).art(), ".... .... #### #### ");
    EXPECT_EQ(Drawing(shape_on_canvas(4, mesh, R"({"cull": "front"})")).total(), 0);
    EXPECT_EQ(Drawing(shape_on_canvas(4, mesh, R"({"cull": "back", "front_face": "cw"})")).total(), 0);
    EXPECT_EQ(Drawing(shape_on_canvas(4, mesh, R"({"cull": "front", "front_face": "cw"})")).total(), 8);
  }
}

TEST(Polygons, HaveHolesOfEitherWinding) {
  for (const char* hole : {"[1,1,0], [3,1,0], [3,4,0], [1,4,0]", "[1,1,0], [1,4,0], [3,4,0], [3,1,0]"}) {
    const std::string mesh = with(
        R"({"primitive": "polygon", "contours": [4, 4], "positions": [[0,0,0], [5,0,0], [5,5,0], [0,5,0], $]})",
        {hole});
    EXPECT_EQ(Drawing(shape_on_canvas(5, mesh)).art(), "##### #..## #..## #..## ##### ");
  }
}

// The xor shows a sample that is drawn twice.
TEST(Polygons, AnyOutlineIsFilledEvenOdd) {
  Dice dice(1);
  for (int i = 0; i < 60; ++i) {
    std::vector<DVec2> outline;
    std::string positions;
    for (int k = 0; k < 4 + i % 9; ++k) {
      DVec3 corner = dice.within({0, 0, 0}, {24, 24, 0});
      if (i % 2 == 0) corner = glm::round(corner / 4.0) * 4.0;
      outline.emplace_back(corner);
      append(positions, corner);
    }
    const Drawing drawing(shape_on_canvas(24,
                                          with(R"({"primitive": "polygon", "positions": [$]})", {positions}),
                                          R"({"logic_op": "xor", "depth": {"test": false}})"));
    EXPECT_TRUE(follows(drawing, [&](DVec2 p) -> std::optional<DVec4> {
      int crossings = 0;
      for (size_t k = 0; k < outline.size(); ++k) {
        const DVec2 a = outline[k];
        const DVec2 edge = outline[(k + 1) % outline.size()] - a;
        const double side = edge.x * (p.y - a.y) - edge.y * (p.x - a.x);
        if (std::abs(side) < 0.01 * glm::length(edge)) return std::nullopt;
        if ((a.y > p.y) != (a.y + edge.y > p.y) && side * edge.y > 0) ++crossings;
      }
      return DVec4(crossings % 2);
    })) << positions;
  }
}

TEST(Polygons, LineAndPointModesDrawTheOutline) {
  const char* square =
      R"({"primitive": "polygon", "positions": [[0.5,0.5,0], [4.5,0.5,0], [4.5,4.5,0], [0.5,4.5,0]]})";
  const char* triangle = R"({"positions": [[0.5,0.5,0], [4.5,0.5,0], [0.5,4.5,0]]})";
  const auto art = [](const char* mesh, const char* state) {
    return Drawing(shape_on_canvas(5, mesh, state)).art();
  };
  EXPECT_EQ(art(square, R"({"polygon_mode": "line"})"), "##### #...# #...# #...# ##### ");
  EXPECT_EQ(art(triangle, R"({"polygon_mode": "line"})"), "#.... ##... #.#.. #..#. ##### ");
  EXPECT_EQ(art(square, R"({"polygon_mode": "point"})"), "#...# ..... ..... ..... #...# ");
  EXPECT_EQ(art(triangle, R"({"polygon_mode": "line", "cull": "front"})"), "..... ..... ..... ..... ..... ");
  EXPECT_EQ(art(triangle, R"({"polygon_mode": "point", "cull": "front"})"), "..... ..... ..... ..... ..... ");
}

TEST(Polygons, EdgesShowOverTheirFacesAndNotThroughThem) {
  // Seen along its diagonal, a cube shows 9 of its 12 edges, each at sqrt(2 / 3) of its length.
  const Drawing drawing(
      R"({"image": {"width": 80, "height": 80, "color_space": "raw", "antialias": 16}, "lights": [],
    "camera": {"view": "isometric", "projection": {"height": 2}},
    "objects": [{"mesh": {"shape": "box"}, "edges": {"color": [1, 0, 0]}}]})");
  EXPECT_NEAR(drawing.total(0) / (40 * std::sqrt(2 / 3.0)), 9, 0.2);
}

TEST(Polygons, AFourthCoordinateDivides) {
  const Drawing drawing(shape_on_canvas(
      4,
      R"({"primitive": "triangle_fan", "positions": [[2,2,0,2], [1.5,0.5,0,0.5], [12,12,0,4], [1,3,0]]})"));
  EXPECT_EQ(drawing.art(), ".... .##. .##. .... ");
}

TEST(Polygons, CornersAtInfinityReachTheHorizon) {
  const Drawing drawing(shape_on_canvas(64, R"({"primitive": "triangle_fan", "indices": [0, 1, 2, 3, 4, 1],
        "positions": [[0,0,0,1], [1,0,0,0], [0,0,-1,0], [-1,0,0,0], [0,0,1,0]]})"),
                        {{"/camera", R"({"eye": [0.3, 1, 5], "target": [0, 1, 0]})"}});
  EXPECT_TRUE(follows(drawing, [](DVec2 p) { return DVec4(p.y < 32 ? 1 : 0); }));
}

// A wall from distance 1 at the left edge to 3 at the right, which is white.
TEST(Polygons, InterpolateInPerspectiveUnlessAffine) {
  const std::string wall = shape_on_canvas(16, R"({"primitive": "triangle_fan",
    "positions": [[-1,-1,-1], [3,-3,-3], [3,3,-3], [-1,1,-1]], "uvs": [[0,0], [1,0], [1,1], [0,1]]})");
  for (const SceneEdit& ramp : {SceneEdit{"/objects/0/mesh/colors", "[[0,0,0], [1,1,1], [1,1,1], [0,0,0]]"},
                                SceneEdit{"/materials/white/texture", R"({"procedural": "gradient"})"}}) {
    Edits edits = {{"/camera", R"({"eye": [0,0,0], "target": [0,0,-1], "projection": {"fov": 90}})"}, ramp};
    EXPECT_TRUE(follows(Drawing(wall, edits), [](DVec2 p) { return grey(p.x / (48 - 2 * p.x)); }));
    edits.push_back({"/objects/0/state/interpolation", "affine"});
    EXPECT_TRUE(follows(Drawing(wall, edits), [](DVec2 p) { return grey(p.x / 16); }));
  }
}

TEST(Polygons, SectionCapsTheCutAndNotTheHole) {
  // The ring lies in the picture's plane, and its near half is cut away.
  const Drawing drawing(canvas(40, 40, R"("lights": [{"type": "ambient"}], "outputs": ["stencil", "depth"],
    "objects": [{"mesh": {"shape": "torus"}, "material": "blue", "section": {"plane": [0, 0, -1, 0], "color": [1, 0, 0]},
      "transform": [{"rotate": {"axis": [1, 0, 0], "angle": 90}}, {"scale": [36, 36, 8]}, {"translate": [20, 20, 0]}]},
      {"mesh": "sheet", "material": "green", "transform": [{"translate": [0, 0, -9]}]}])"));
  EXPECT_TRUE(is_color(drawing.at(36, 20), {1, 0, 0, 1}));
  EXPECT_TRUE(is_color(drawing.at(20, 3), {1, 0, 0, 1}));
  EXPECT_TRUE(is_color(drawing.at(20, 20), {0, 1, 0, 1}));
  EXPECT_TRUE(is_color(drawing.at(2, 2), {0, 1, 0, 1}));
  EXPECT_LT(drawing.total(2), 3);
  EXPECT_NEAR(drawing.depth.at(36, 20), 10, 1e-4);
  EXPECT_EQ(drawing.stencil, Raster<uint8_t>(40, 40, 0));
}

TEST(Polygons, SectionOfASphereIsACircle) {
  const Drawing drawing(canvas(20, 20, R"("lights": [{"type": "ambient"}],
    "objects": [{"mesh": {"shape": "sphere"}, "material": "blue", "section": {"plane": [0, 0, -2, 12], "color": [1, 0, 0]},
      "transform": [{"scale": 20}, {"translate": [10, 10, 0]}]}])"));
  EXPECT_TRUE(follows(drawing, [](DVec2 p) -> std::optional<DVec4> {
    const double radius = glm::distance(p, DVec2(10));
    if (std::abs(radius - 8) < 0.1 || radius > 9.9) return std::nullopt;
    return radius < 8 ? DVec4(1, 0, 0, 1) : DVec4(0, 0, 1, 1);
  }));
}

}  // namespace
}  // namespace rastr::testing
