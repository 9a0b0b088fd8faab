#include "support/drawing.h"

namespace rastr::testing {
namespace {

std::string one_mesh(int size, const char* primitive, const std::string& positions,
                     const std::string& state = "{}") {
  return canvas(
      size, size,
      with(R"("objects": [{"mesh": {"primitive": "$", "positions": [$]}, "material": "white", "state": $}])",
           {primitive, positions, state}));
}

std::string segment(int size, DVec2 from, DVec2 to, const std::string& state = "{}") {
  return one_mesh(size, "lines", with("$,$", {DVec3(from, 0), DVec3(to, 0)}), state);
}

TEST(Points, OddSizesCentreOnAPixelAndEvenOnesOnACorner) {
  const struct {
    DVec2 at;
    double size;
    Rect pixels;
  } cases[] = {{{4.1, 5.9}, 1, {4, 5, 1, 1}},   {{4.9, 5.1}, 3, {3, 4, 3, 3}},
               {{4.4, 5.6}, 2, {3, 5, 2, 2}},   {{4.6, 5.4}, 4, {3, 3, 4, 4}},
               {{4.5, 5.5}, 0.2, {4, 5, 1, 1}}, {{4.2, 5.2}, 2.6, {3, 4, 3, 3}},
               {{0.5, 0.5}, 5, {0, 0, 3, 3}},   {{-0.5, 5}, 5, {}}};
  for (const auto& [at, size, pixels] : cases) {
    const Drawing drawing(
        one_mesh(10, "points", Text(DVec3(at, 0)).json, with(R"({"point_size": $})", {size})));
    EXPECT_EQ(drawing.box(), pixels) << size;
    EXPECT_EQ(drawing.total(), pixels.width * pixels.height) << size;
  }
}

TEST(Points, TakeASizeForEachVertex) {
  const Drawing drawing(one_mesh(5, "points", "[0.5,4.5,0], [3.5,1.5,0], [1,1,0]", R"({"point_size": 9})"),
                        {{"/objects/0/mesh/sizes", "[1, 3, 2]"}});
  EXPECT_EQ(drawing.art(), "#.... ..... ..### ##### ##### ");
}

TEST(Points, InWorldUnitsShrinkWithDistance) {
  for (const int distance : {2, 4}) {
    const Drawing drawing(
        one_mesh(16, "points", "[0,0,0]", R"({"point_size": 2, "point_units": "world"})"),
        {{"/camera", with(R"({"eye": [0, 0, $], "projection": {"fov": 90}})", {distance})}});
    EXPECT_EQ(drawing.box().width, 16 / distance);
  }
}

TEST(Points, SmoothOnesAreDiscs) {
  for (const char* samples : {"1", "16"}) {
    const Drawing drawing(
        one_mesh(20, "points", "[9.3, 10.6, 0]", R"({"point_size": 11, "point_smooth": true})"),
        {{"/image/antialias", samples}});
    EXPECT_NEAR(drawing.total(), std::acos(-1) * 5.5 * 5.5, 1) << samples;
    EXPECT_LT(glm::distance(drawing.centroid(), DVec2(9.3, 10.6)), 0.1) << samples;
    EXPECT_EQ(drawing.at(4, 6).a, 0);
  }
}

// OpenGL 4.5, 14.5.1: the line, moved by (-e, -e^2), meets the pixel's diamond and does not end in it.
bool exits_diamond(DVec2 from, DVec2 to, DVec2 center) {
  const auto turned = [&](DVec2 p) {
    p = p - center - DVec2(1e-6, 1e-12);
    return DVec2(p.x + p.y, p.x - p.y);
  };
  const DVec2 start = turned(from);
  const DVec2 end = turned(to);
  if (std::abs(end.x) < 0.5 && std::abs(end.y) < 0.5) return false;
  double enters = 0;
  double leaves = 1;
  for (int axis = 0; axis < 2; ++axis) {
    const double a = (-0.5 - start[axis]) / (end[axis] - start[axis]);
    const double b = (0.5 - start[axis]) / (end[axis] - start[axis]);
    enters = std::max(enters, std::min(a, b));
    leaves = std::min(leaves, std::max(a, b));
  }
  return enters < leaves;
}

DVec2 on_lattice(Dice& dice, int steps) {
  return DVec2(glm::round(dice.within(DVec3(-2), DVec3(14)) * static_cast<double>(steps))) /
         static_cast<double>(steps);
}

TEST(Lines, FollowTheDiamondExitRule) {
  Dice dice(1);
  for (int i = 0; i < 400; ++i) {
    const DVec2 from = on_lattice(dice, 1 << i % 5);
    const DVec2 to = on_lattice(dice, 1 << i % 5);
    ASSERT_TRUE(follows(Drawing(segment(12, from, to)), [&](DVec2 p) {
      return DVec4(exits_diamond(from, to, p) ? 1 : 0);
    })) << with("$ to $", {from, to});
  }
}

// 14.5.2.2: a thin line moved by (width - 1) / 2, with each pixel repeated across it.
TEST(Lines, WideOnesRepeatEachPixelAcross) {
  Dice dice(2);
  for (int i = 0; i < 80; ++i) {
    const DVec2 from = on_lattice(dice, 4);
    const DVec2 to = on_lattice(dice, 4);
    const int width = 2 + i % 4;
    const DVec2 across = std::abs(to.x - from.x) >= std::abs(to.y - from.y) ? DVec2(0, 1) : DVec2(1, 0);
    const DVec2 shift = across * ((width - 1) / 2.0);
    ASSERT_TRUE(follows(Drawing(segment(12, from, to, with(R"({"line_width": $})", {width}))), [&](DVec2 p) {
      for (int k = 0; k < width; ++k) {
        if (exits_diamond(from - shift, to - shift, p - across * static_cast<double>(k))) return DVec4(1);
      }
      return DVec4(0);
    })) << with("$ to $, $ wide", {from, to, width});
  }
}

TEST(Lines, DrawEachJointOnce) {
  for (const char* stepping : {"bresenham", "dda"}) {
    const std::string state =
        with(R"({"logic_op": "xor", "depth": {"test": false}, "line_stepping": "$"})", {stepping});
    const char* corners = "[0.5,0.5,0], [4.5,0.5,0], [4.5,2.5,0], [2.5,4.5,0], [0.5,4.5,0]";
    EXPECT_EQ(Drawing(one_mesh(5, "line_loop", corners, state)).art(), "###.. #..#. #...# #...# ##### ");
    EXPECT_EQ(Drawing(one_mesh(5, "line_strip", corners, state)).art(), ".##.. ...#. ....# ....# ##### ");
    EXPECT_EQ(
        Drawing(one_mesh(5, "lines", "[0.5,0.5,0], [4.5,0.5,0], [4.5,2.5,0], [2.5,4.5,0]", state)).art(),
        "..... ...#. ....# ..... ####. ");
  }
}

TEST(Lines, DdaRoundsTheLineBetweenItsEndPixels) {
  // The slope is 3 / 7, so no step is a tie.
  const Drawing drawing(segment(8, {0.9, 0.1}, {7.1, 3.9}, R"({"line_stepping": "dda"})"));
  EXPECT_TRUE(follows(drawing, [](DVec2 p) {
    return DVec4(p.x < 7 && std::round((p.x - 0.5) * 3 / 7) == p.y - 0.5 ? 1 : 0);
  }));
}

TEST(Lines, InterpolateColourTextureAndDepth) {
  const std::string line = one_mesh(16, "lines", "[0, 3.5, -4], [24, 3.5, 8]");
  const Formula ramp = [](DVec2 p) { return p.y == 3.5 ? grey(p.x / 24) : DVec4(0); };
  EXPECT_TRUE(follows(Drawing(line, {{"/objects/0/mesh/colors", "[[0,0,0], [1,1,1]]"}}), ramp));
  EXPECT_TRUE(follows(Drawing(line, {{"/objects/0/mesh/uvs", "[[0,0], [1,0]]"},
                                     {"/materials/white/texture", R"({"procedural": "gradient"})"}}),
                      ramp));
  const Drawing crossed(line, {{"/objects/-", R"({"mesh": "sheet", "material": "red"})"}});
  EXPECT_EQ(crossed.box(1), (Rect{8, 3, 8, 1}));
}

TEST(Lines, InterpolateInPerspective) {
  // From distance 1 at the left edge to 3 at the right, so 1 / w runs evenly from 1 to 1 / 3.
  const Drawing drawing(one_mesh(15, "lines", "[3, 0, -3], [-1, 0, -1]"),
                        {{"/camera", R"({"eye": [0,0,0], "target": [0,0,-1], "projection": {"fov": 90}})"},
                         {"/objects/0/mesh/colors", "[[1,1,1], [0,0,0]]"}});
  EXPECT_TRUE(follows(drawing, [](DVec2 p) {
    const double t = p.x / 15;
    return p.y == 7.5 ? grey(t / 3 / (1 - t + t / 3)) : DVec4(0);
  }));
}

TEST(Lines, SmoothAndMultisampledOnesCoverTheirRectangle) {
  const DVec2 from(4.2, 5.1);
  const DVec2 to(26.7, 18.4);
  for (const double width : {0.5, 1.0, 3.5}) {
    for (const char* samples : {"1", "16"}) {
      const Drawing drawing(segment(32, from, to, with(R"({"line_smooth": true, "line_width": $})", {width})),
                            {{"/image/antialias", samples}});
      EXPECT_NEAR(drawing.total() / (glm::distance(from, to) * width), 1, 0.03) << width << " " << samples;
      EXPECT_LT(glm::distance(drawing.centroid(), (from + to) / 2.0), 0.2) << width << " " << samples;
    }
  }
}

TEST(Lines, AreClipped) {
  EXPECT_EQ(Drawing(one_mesh(8, "lines", "[-1e6, 2.5, 0], [1e6, 2.5, 0]")).box(), (Rect{0, 2, 8, 1}));
  EXPECT_EQ(Drawing(one_mesh(8, "lines", "[0.5, 2.5, 20], [8.5, 2.5, -20]")).box(), (Rect{2, 2, 4, 1}));
  EXPECT_EQ(Drawing(segment(8, {0.5, 2.5}, {9, 2.5}, R"({"clip_planes": [[1, 0, 0, -3.5]]})")).box(),
            (Rect{3, 2, 5, 1}));
}

}  // namespace
}  // namespace rastr::testing
