#include "support/drawing.h"

namespace rastr::testing {
namespace {

// A grid of `cells` by `cells` in the plane z = 0, with random diagonals and windings. Vertices move by up to
// a fifth of a cell, which keeps the cells convex, and lie on multiples of `snap`.
std::string tiling(uint32_t seed, int cells, double low, double high, double snap = 1.0 / 4096) {
  Dice dice(seed);
  const double side = (high - low) / cells;
  std::string positions;
  std::string indices;
  for (int y = 0; y <= cells; ++y) {
    for (int x = 0; x <= cells; ++x) {
      const DVec3 at =
          DVec3(low, low, 0) + (DVec3(x, y, 0) + dice.within({-0.2, -0.2, 0}, {0.2, 0.2, 0})) * side;
      append(positions, glm::round(at / snap) * snap);
      if (x == cells || y == cells) continue;
      const int first = y * (cells + 1) + x;
      const int ring[4] = {first, first + 1, first + cells + 2, first + cells + 1};
      const int turn = dice.below(2);
      for (const int half : {turn, turn + 2}) {
        const int flip = dice.below(2);
        append(indices,
               with("$,$,$", {ring[half], ring[(half + 1 + flip) % 4], ring[(half + 2 - flip) % 4]}));
      }
    }
  }
  return with(R"({"positions": [$], "indices": [$]})", {positions, indices});
}

// `inside` is how far a point of the picture is inside the region, in pixels. The opaque picture shows a gap,
// and the added one is brighter than it where a sample was drawn twice.
void expect_each_sample_once(const std::string& json, const std::function<double(DVec2)>& inside) {
  Scene opaque = scene_of(json, {{"/objects/0/material", "white"}});
  Scene added = scene_of(json, {{"/objects/0/material", R"({"shading": "unlit", "color": "#7f7f7f7f"})"},
                                {"/state", R"({"blend": {"dst": "one"}, "depth": {"test": false}})"}});
  for (const Antialias& antialias :
       {Antialias{1}, Antialias{4}, Antialias{16}, Antialias{5, SamplePattern::jitter}}) {
    SCOPED_TRACE(antialias.samples);
    opaque.image.antialias = added.image.antialias = antialias;
    const Drawing covered(opaque);
    EXPECT_TRUE(follows(covered, [&](DVec2 p) -> std::optional<DVec4> {
      if (std::abs(inside(p)) < 0.75) return std::nullopt;
      return DVec4(inside(p) > 0 ? 1 : 0);
    }));
    EXPECT_TRUE(follows(
        Drawing(added),
        [&](DVec2 p) { return covered.at(static_cast<int>(p.x), static_cast<int>(p.y)) * (127 / 255.0); },
        1));
  }
}

double everywhere(DVec2 /*point*/) {
  return 1;
}

std::string one_object(int size, const std::string& mesh, const std::string& members = "") {
  return canvas(size, size, with(R"("objects": [{"mesh": $, $}])", {mesh, members}));
}

TEST(Coverage, TinyTrianglesTile) {
  for (uint32_t seed = 0; seed < 2; ++seed)
    expect_each_sample_once(one_object(19, tiling(seed, 60, -1, 20)), everywhere);
}

TEST(Coverage, TrianglesWithCornersOnSamplesTile) {
  for (uint32_t seed = 0; seed < 6; ++seed)
    expect_each_sample_once(one_object(37, tiling(seed, 12, -5.5, 42.5, seed % 2 == 0 ? 0.5 : 0.125)),
                            everywhere);
}

TEST(Coverage, LargeTrianglesTile) {
  for (uint32_t seed = 0; seed < 2; ++seed)
    expect_each_sample_once(one_object(131, tiling(seed, 3, -70, 200)), everywhere);
}

TEST(Coverage, TrianglesBeyondTheGuardBandTile) {
  // A fan round a point of the picture, so that every edge crosses both it and the band.
  for (uint32_t seed = 0; seed < 6; ++seed) {
    Dice dice(seed);
    std::string positions = Text(dice.within({0, 0, 0}, {41, 41, 0})).json;
    for (int i = 0; i < 12; ++i) {
      const double angle = (i + dice.between(0, 0.9)) * std::acos(-1) / 6;
      append(positions, DVec3(std::cos(angle), std::sin(angle), 0) * std::pow(10, dice.between(3, 7)));
    }
    const std::string fan = with(
        R"({"primitive": "triangle_fan", "positions": [$], "indices": [0,1,2,3,4,5,6,7,8,9,10,11,12,1]})",
        {positions});
    expect_each_sample_once(one_object(41, fan), everywhere);
  }
}

TEST(Coverage, TrianglesCutByUserPlanesTile) {
  for (uint32_t seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    expect_each_sample_once(
        one_object(37, tiling(seed, 3 + 6 * static_cast<int>(seed), -6, 43),
                   R"("state": {"clip_planes": [[0.6, 0.8, 0, -12], [-0.8, 0.6, 0, 15], [0, -1, 0, 30.5]]})"),
        [](DVec2 p) {
          return std::min({0.6 * p.x + 0.8 * p.y - 12, -0.8 * p.x + 0.6 * p.y + 15, 30.5 - p.y});
        });
  }
}

// The eye is 1 above a floor that runs behind it, so the floor at distance d shows 20 / d below the middle.
TEST(Coverage, TrianglesCutByTheNearAndFarPlanesTile) {
  for (uint32_t seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    const std::string json =
        with(R"({"image": {"width": 40, "height": 40, "color_space": "raw"},
      "camera": {"eye": [0, 0, 1], "target": [0, 1, 1], "up": [0, 0, 1], "projection": {"fov": 90, "near": $, "far": 6}},
      "materials": {"white": {"shading": "unlit"}}, "objects": [{"mesh": $}]})",
             {seed % 2 == 0 ? 1.25 : 0.05, tiling(seed, 3 + 5 * static_cast<int>(seed), -9, 9)});
    expect_each_sample_once(
        json, [&](DVec2 p) { return std::min(20 - 20.0 / 6 - p.y, seed % 2 == 0 ? p.y - 4 : 1); });
  }
}

TEST(Coverage, ATriangleCoversTheCentresInsideIt) {
  Dice dice(1);
  for (int i = 0; i < 120; ++i) {
    const double reach = i % 3 == 0 ? 2 : i % 3 == 1 ? 14 : 300;
    DVec3 corners[3];
    for (DVec3& corner : corners)
      corner = dice.within({11 - reach, 11 - reach, 0}, {11 + reach, 11 + reach, 0});
    const Drawing drawing(one_object(23,
                                     with(R"({"positions": [$,$,$]})", {corners[0], corners[1], corners[2]}),
                                     R"("material": "white")"));
    for (DVec3& corner : corners) corner = glm::round(corner * 256.0) / 256.0;
    EXPECT_TRUE(follows(drawing, [&](DVec2 p) -> std::optional<DVec4> {
      int left_of = 0;
      for (int k = 0; k < 3; ++k) {
        const DVec3 edge = corners[(k + 1) % 3] - corners[k];
        const double side = glm::cross(edge, DVec3(p, 0) - corners[k]).z;
        // Floats may round a far corner to the next 256th.
        if (std::abs(side) <= (reach > 100 ? glm::length(edge) / 256 : 0)) return std::nullopt;
        left_of += side > 0 ? 1 : 0;
      }
      return DVec4(left_of % 3 == 0 ? 1 : 0);
    })) << i;
  }
}

// Opaque surfaces have quick paths of their own. A second pass that asks for equal depth takes the general
// one.
TEST(Coverage, EveryPathGivesTheSameSamplesAndDepths) {
  Dice dice(2);
  for (int i = 0; i < 140; ++i) {
    const double reach = i % 4 == 0 ? 4000 : 150;
    const DVec3 first = dice.within({-reach, -reach, -9}, {reach, reach, 9});
    const DVec3 second = DVec3(70, 50, 0) - first;
    const DVec3 third =
        second + dice.within({-1, -1, 0}, {1, 1, 0}) * (i % 3 == 0 ? 1 : reach) * DVec3(1, i % 5, 0);
    const std::string object = with(R"("mesh": {"positions": [$,$,$]}, "state": {"scissor": [3, 2, 61, 43])",
                                    {first, second, third});
    const auto draw = [&](const std::string& objects) {
      Scene scene = scene_of(canvas(70, 50, with(R"("objects": [$])", {objects})));
      scene.image.antialias.samples = 1 << i % 7;
      return Drawing(scene);
    };
    const auto green = [&](const char* func) {
      return with(R"({"material": "green", $, "depth": {"func": "$"}}})", {object, func});
    };
    const std::string red = with(R"({"material": "red", $}})", {object});
    EXPECT_TRUE(same_bytes(draw(red + "," + green("equal")), draw(green("always")))) << i;
  }
}

TEST(Coverage, IsExactAcrossTheWidestPicture) {
  const Drawing drawing(
      canvas(131072, 2, R"("objects": [{"mesh": {"positions": [[0,0,0], [131072,0,0], [131072,2,0]]}}])"));
  EXPECT_EQ(drawing.box(), (Rect{32768, 0, 98304, 2}));
  EXPECT_EQ(drawing.total(), 131072);
}

TEST(Coverage, VerticesSnapToA256thOfAPixel) {
  const auto art = [](double left, double right) {
    return Drawing(canvas(4, 1, with(R"("objects": [{"mesh": $}])", {rectangle(left, 0, right, 1)}))).art();
  };
  EXPECT_EQ(art(0.5 - 0.6 / 256, 2.5 + 0.6 / 256), "###. ");
  EXPECT_EQ(art(0.5 + 0.6 / 256, 2.5 - 0.6 / 256), ".#.. ");
  EXPECT_EQ(art(0.5 - 0.4 / 256, 2.5 + 0.4 / 256), art(0.5, 2.5));
  EXPECT_EQ(art(0.5 + 0.4 / 256, 2.5 - 0.4 / 256), art(0.5, 2.5));
}

}  // namespace
}  // namespace rastr::testing
