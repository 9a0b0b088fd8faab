#include "support/drawing.h"

namespace rastr::testing {
namespace {

// Where a point shows in a picture of 96 by 64, to a small part of a pixel. `others` are drawn black.
DVec2 seen_at(DVec3 point, const std::string& camera, const std::string& others = "",
              const char* steps = "[]") {
  return Drawing(
             with(R"({"image": {"width": 96, "height": 64, "color_space": "raw", "antialias": 1}, "camera": $,
    "lights": [], "objects": [$ {"mesh": {"primitive": "points", "positions": [$]}, "transform": $,
      "state": {"point_size": 4, "point_smooth": true, "depth": {"test": false}}}]})",
                  {camera, others, point, steps}))
      .centroid(0);
}

::testing::AssertionResult is_at(DVec2 actual, DVec2 expected) {
  if (glm::distance(actual, expected) < 0.05) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << with("$ should be $", {actual, expected});
}

constexpr DVec2 picture_middle(48, 32);
const char* const unit_cube = R"({"mesh": {"shape": "box"}},)";

TEST(Camera, ProjectsByEachTypesFormula) {
  // The point is 2 behind the target, and 6 from the eye.
  const DVec2 p(0.9, -0.6);
  const double root_half = std::sqrt(0.5);
  const std::pair<const char*, DVec2> cases[] = {
      {"", picture_middle + p / 6.0 * 32.0 / (std::sqrt(2) - 1)},
      {R"("fov": 90)", picture_middle + p / 6.0 * 32.0},
      {R"("type": "frustum", "left": -1, "right": 3, "bottom": -1, "top": 1, "near": 2, "far": 9)",
       (p / 3.0 + 1.0) * DVec2(24, 32)},
      {R"("type": "orthographic", "height": 8)", picture_middle + p * 8.0},
      {R"("type": "orthographic", "left": -1, "right": 3, "bottom": -2, "top": 0)",
       (p + DVec2(1, 2)) * DVec2(24, 32)},
      {R"("type": "oblique", "height": 8)", picture_middle + (p + root_half) * 8.0},
      {R"("type": "cabinet", "height": 8)", picture_middle + (p + root_half) * 8.0},
      {R"("type": "cavalier", "height": 8)", picture_middle + (p + 2 * root_half) * 8.0},
      {R"("type": "oblique", "height": 8, "angle": 150, "depth_scale": 0.7)",
       picture_middle + (p + DVec2(-std::sqrt(0.75), 0.5) * 1.4) * 8.0},
      {R"("type": "matrix", "matrix": [[2, 1, 0, 0], [0, 3, 0, 0.5], [0, 0, -1.2, -2.2], [0, 0, -1, 0]])",
       picture_middle * (1.0 + DVec2(1.2, -1.3) / 6.0)}};
  for (const auto& [projection, expected] : cases) {
    EXPECT_TRUE(
        is_at(seen_at({p, -2}, with(R"({"eye": [0, 0, 4], "projection": {$}})", {projection})), expected))
        << projection;
  }
}

TEST(Camera, LooksAtItsTargetWithUpUpwards) {
  const DVec3 eye(3, 2, -4);
  const DVec3 target(1, 0.5, 1);
  const DVec3 up(0.3, 1, 0.2);
  const DVec3 forward = glm::normalize(target - eye);
  const DVec3 right = glm::normalize(glm::cross(forward, up));
  const DVec3 point = eye + forward * 4.0 + right * 2.0 + glm::cross(right, forward);
  EXPECT_TRUE(is_at(seen_at(point, with(R"({"eye": $, "target": $, "up": $, "projection": {"fov": 90}})",
                                        {eye, target, up})),
                    picture_middle + DVec2(16, 8)));
}

TEST(Camera, TakesItsAspectFromTheViewport) {
  const Drawing drawing(
      with(R"({"image": {"width": 64, "height": 64}, "passes": [{"viewport": [8, 20, 40, 16],
    "camera": {"eye": [0, 0, 4], "projection": {"fov": 90}}, "objects": [{"mesh": $}]}]})",
           {rectangle(-2, -2, 2, 50)}));
  EXPECT_EQ(drawing.box(), (Rect{24, 24, 8, 12}));
}

TEST(Camera, NamedViewsLookAlongTheAxes) {
  const std::pair<const char*, DVec2> cases[] = {
      {R"("view": "front")", {1, 2}},
      {R"("view": "back")", {-1, 2}},
      {R"("view": "right")", {-3, 2}},
      {R"("view": "left")", {3, 2}},
      {R"("view": "top")", {1, -3}},
      {R"("view": "bottom")", {1, 3}},
      {R"("view": "front", "up": [0, 0, 1])", {1, 3}},
      {R"("view": "front", "azimuth": 90, "elevation": 30)", {-3, std::sqrt(3) - 0.5}}};
  for (const auto& [view, expected] : cases) {
    const std::string camera = with(R"({$, "target": [0, 0, 0], "projection": {"height": 8}})", {view});
    EXPECT_TRUE(is_at(seen_at({1, 2, 3}, camera), picture_middle + expected * 8.0)) << view;
  }
}

// The cube's edges from one corner.
std::array<DVec2, 3> cube_axes(const std::string& camera, DVec3 corner = DVec3(-0.5)) {
  const DVec2 origin = seen_at(corner, camera, unit_cube);
  std::array<DVec2, 3> axes{};
  for (int i = 0; i < 3; ++i)
    axes[i] = seen_at(corner * (1.0 - 2.0 * DMat3(1)[i]), camera, unit_cube) - origin;
  return axes;
}

TEST(Camera, AxonometricAxesKeepTheirRatios) {
  const auto ratios = [](const char* view) {
    const std::array<DVec2, 3> axes = cube_axes(with(R"({"view": "$", "margin": 0.1})", {view}));
    return DVec2(glm::length(axes[1]), glm::length(axes[2])) / glm::length(axes[0]);
  };
  const std::pair<const char*, DVec2> cases[] = {
      {"isometric", {1, 1}}, {"cavalier", {1, 1}}, {"cabinet", {1, 0.5}}, {"dimetric", {1, 0.5}}};
  for (const auto& [view, expected] : cases) EXPECT_LT(glm::distance(ratios(view), expected), 0.004) << view;
  const DVec2 trimetric = ratios("trimetric");
  EXPECT_GT(
      std::min({std::abs(trimetric.x - 1), std::abs(trimetric.y - 1), std::abs(trimetric.x - trimetric.y)}),
      0.03);
}

TEST(Camera, HasOneTwoOrThreeVanishingPoints) {
  for (const int points : {1, 2, 3}) {
    const std::string camera =
        with(R"({"eye": [1.2, 1.5, 2.5], "projection": {"vanishing_points": $}})", {points});
    const std::array<DVec2, 3> here = cube_axes(camera, {-0.5, -0.5, 0.5});
    const std::array<DVec2, 3> there = cube_axes(camera, {0.5, 0.5, -0.5});
    const auto converge = [&](int i) {
      return std::abs(glm::determinant(glm::dmat2(glm::normalize(here[i]), glm::normalize(there[i])))) > 0.01;
    };
    EXPECT_EQ(converge(0), points >= 2);
    EXPECT_EQ(converge(1), points == 3);
    EXPECT_TRUE(converge(2));
    EXPECT_TRUE(is_at(seen_at(DVec3(0), camera, unit_cube), picture_middle));
  }
}

TEST(Camera, MongeSheetAlignsThreeViewsAtOneScale) {
  const Drawing sheet(
      R"({"image": {"width": 80, "height": 80, "antialias": 1}, "camera": {"view": "monge", "margin": 0.1},
    "objects": [{"mesh": {"shape": "box"}, "transform": [{"scale": [4, 2, 1]}, {"translate": [7, 8, 9]}]}]})");
  // 4 units fill 32 of a pane's 40 pixels.
  EXPECT_TRUE(follows(sheet, [&](DVec2 p) -> std::optional<DVec4> {
    if (p.x > 40 && p.y < 40) return std::nullopt;
    const DVec2 off = glm::abs(glm::mod(p, 40.0) - 20.0);
    const bool inside = off.x < (p.x < 40 ? 16 : 4) && off.y < (p.y > 40 ? 8 : 4);
    return inside ? DVec4(DVec3(sheet.at(static_cast<int>(p.x), static_cast<int>(p.y))), 1) : DVec4(0);
  }));
  EXPECT_EQ(sheet.at(60, 20).a, 1);
}

TEST(Camera, WithoutAnEyeFillsThePictureToTheMargin) {
  for (const char* camera :
       {R"("projection": {"fov": 45})", R"("projection": {"fov": 120})", R"("view": "isometric")",
        R"("view": "cavalier")", R"("view": "top")", R"("projection": {"vanishing_points": 2})"}) {
    for (const DVec3 size : {DVec3(9, 1, 2), DVec3(1, 9, 2)}) {
      const Rect box =
          Drawing(
              with(R"({"image": {"width": 100, "height": 80, "antialias": 16}, "camera": {$, "margin": 0.1},
        "objects": [{"mesh": {"shape": "cylinder"}, "transform": [{"scale": $}, {"translate": [500, -3, 8]}]}]})",
                   {camera, size}))
              .box();
      const int across = std::min(box.x, 100 - box.x_end()) - 10;
      const int upright = std::min(box.y, 80 - box.y_end()) - 8;
      EXPECT_GE(std::min(across, upright), -1) << camera;
      EXPECT_TRUE(box.width >= 79 || box.height >= 63) << camera << box.width << " " << box.height;
    }
  }
}

// Planes that are left out must cut nothing, so the picture is that of planes far out of the way.
TEST(Camera, FittedNearAndFarPlanesCutNothingInView) {
  const char* floor = R"({"mesh": {"shape": "plane"}, "transform": [{"scale": 2000}]})";
  const std::pair<const char*, const char*> cases[] = {
      {R"("eye": [0, 1, 3])", floor},
      {R"("eye": [0, 1, 900])", floor},
      {R"("eye": [0, 1, 0], "target": [0, 0, -800])", floor},
      {R"("eye": [0.1, 0.2, 0.3])", R"({"mesh": {"shape": "box"}})"},
      {R"("eye": [0, 0, 1])", R"({"mesh": {"shape": "box"}, "transform": [{"scale": 1.9e4}]})"},
      {R"("eye": [0, 0, 1], "projection": {"near": 0.001})",
       R"({"mesh": {"shape": "box"}, "transform": [{"scale": 1700}]})"},
      {R"("eye": [0, -0.499, 0.4], "target": [0, -0.499, -0.5])", R"({"mesh": {"shape": "box"}})"},
      {R"("eye": [0, 0, 1000])", R"({"mesh": {"shape": "sphere"}, "transform": [{"scale": 300}]},
        {"mesh": {"shape": "box"}, "transform": [{"translate": [1, 0, 997]}]})"},
      {R"("eye": [0, 0, 1000])",
       R"({"mesh": {"primitive": "lines", "positions": [[0.3, -0.3, 1010], [0.3, -0.3, 0]]}})"}};
  for (const auto& [camera, objects] : cases) {
    const std::string json =
        with(R"({"image": {"width": 33, "height": 33, "antialias": 1}, "camera": {$}, "objects": [$]})",
             {camera, objects});
    EXPECT_EQ(Drawing(json).art(), Drawing(json, {{"/camera/projection", R"({"near": 0.001, "far": 1e4})"},
                                                  {"/image/depth_buffer", "w"}})
                                       .art())
        << camera;
  }
}

TEST(Camera, AScenesUnitAndPlaceDoNotShow) {
  const auto scene = [](double unit, double away) {
    const auto point = [&](DVec3 at) { return at * unit + away; };
    return Drawing(with(
        R"({"image": {"width": 48, "height": 48}, "camera": {"eye": $, "target": $}, "ambient_occlusion": true,
      "lights": [{"type": "ambient", "intensity": 0.3}, {"type": "spot", "position": $, "direction": [0, -1, 0], "shadow": {"size": 128}}],
      "objects": [{"transform": [{"scale": $}, {"translate": $}], "state": {"clip_planes": [[-1, 0, 0, $]]},
        "material": {"specular": "#808080"}, "children": [{"mesh": {"shape": "torus"}},
          {"mesh": {"shape": "box"}, "material": {"shading": "flat"}, "transform": [{"translate": [0, -1, 0]}]}]}]})",
        {point({1, 1.5, 2}), point(DVec3(0)), point({0.2, 3, 0.1}), unit, DVec3(away), 0.3 * unit + away}));
  };
  const Drawing usual = scene(1, 0);
  for (const double unit : {1e-12, 1e-4, 1e5, 1e12})
    EXPECT_GT(decibels_between(scene(unit, 0), usual), 50) << unit;
  EXPECT_GT(decibels_between(scene(1, 1e8), usual), 50);
}

TEST(Transforms, ActInTheOrderListed) {
  const std::pair<const char*, DVec2> cases[] = {
      {R"([{"rotate": {"axis": [0, 0, 1], "angle": 90}}, {"translate": [0.1, -0.2, 0.5]}])", {-1.9, 0.8}},
      {R"([{"translate": [1, 0, 0]}, {"scale": [2, 0.5, 1]}])", {4, 1}},
      {R"([{"rotate": {"axis": [0, 5, 0], "angle": 90}}])", {3, 2}},
      {R"([{"rotate": {"axis": [1, 1, 1], "angle": 120}}])", {3, 1}},
      {R"([{"rotate": {"axis": [0, 0, 1], "angle": 180, "pivot": [2, 1, 0]}}])", {3, 0}},
      {R"([{"shear": {"xy": 0.5, "yz": -1}}])", {2, -1}},
      {R"([{"matrix": [[0, 0, 1, 1], [2, 0, 0, -1], [0, 1, 0, 0], [0, 0, 0, 2]]}])", {2, 0.5}},
      {R"([{"translate": [1, 0, 0]}, {"scale": [2, 0.5, 1]}], "transform_frame": "local")", {3, 1}}};
  for (const auto& [steps, expected] : cases) {
    EXPECT_TRUE(
        is_at(seen_at({1, 2, 3}, R"({"eye": [0, 0, 9], "projection": {"type": "orthographic", "height": 8}})",
                      "", steps),
              picture_middle + expected * 8.0))
        << steps;
  }
}

TEST(Transforms, ChildrenInheritTransformMaterialAndStateKeyByKey) {
  const Drawing drawing(canvas(8, 2,
                               with(R"("objects": [{"material": "red", "transform": [{"scale": [2, 1, 1]}],
    "state": {"scissor": [0, 0, 8, 1], "depth": {"func": "never"}},
    "children": [{"mesh": $, "transform": [{"translate": [1, 0, 0]}], "state": {"depth": {"write": false}}}]}])",
                                    {rectangle(0, 0, 1, 2)})));
  EXPECT_TRUE(follows(
      drawing, [](DVec2 p) { return DVec4(1, 0, 0, 1) * (p.x > 2 && p.x < 4 && p.y < 1 ? 1.0 : 0.0); }));
}

TEST(Camera, AFittedEyeKeepsTheSceneBetweenTheGivenPlanes) {
  for (const char* projection :
       {R"("near": 5, "far": 100)",
        R"("type": "frustum", "left": -1, "right": 1, "bottom": -1, "top": 1, "near": 2, "far": 10)",
        R"("type": "orthographic", "near": 5, "far": 7)", R"("type": "orthographic", "near": -1, "far": 1)",
        R"("type": "cabinet", "far": 1.5)"}) {
    const std::string scene = with(R"({"image": {"width": 48, "height": 48}, "camera": {"projection": {$}},
      "objects": [{"mesh": {"shape": "box"}}]})",
                                   {projection});
    // A box that no plane cuts has the same outline from inside as from outside.
    const Drawing outside(scene, {{"/state/cull", "back"}});
    EXPECT_GT(outside.total(), 50) << projection;
    EXPECT_DOUBLE_EQ(Drawing(scene, {{"/state/cull", "front"}}).total(), outside.total()) << projection;
  }
}

TEST(Camera, PassesFromOnePlaceShareTheirFittedDepths) {
  for (const char* second :
       {R"("target": [0, 0, 0])", R"("target": [0, 0, -1])", R"("projection": {"fov": 30})"}) {
    const Drawing drawing(
        with(R"({"image": {"width": 9, "height": 9}, "camera": {"eye": [0, 0, 5]}, "passes": [
      {"objects": [{"mesh": {"shape": "box"}, "material": {"shading": "unlit", "color": "#ff0000"}}]},
      {"camera": {"eye": [0, 0, 5], $},
       "objects": [{"mesh": {"shape": "sphere"}, "transform": [{"scale": 3}, {"translate": [0, 0, -5]}]}]}]})",
             {second}));
    EXPECT_TRUE(is_color(drawing.at(4, 4), {1, 0, 0, 1})) << second;
  }
}

TEST(Layout, ScalesViewportsAndScissorsToTheMiddleOfTheImage) {
  const Edits halved{{"/image/layout", "[16, 8]"}};
  const auto box_of = [&](const char* pass) {
    return Drawing(
               canvas(8, 8,
                      with(R"("passes": [{$ "objects": [{"mesh": "sheet", "material": "white"}]}])", {pass})),
               halved)
        .box();
  };
  EXPECT_EQ(box_of(""), (Rect{0, 2, 8, 4}));
  EXPECT_EQ(box_of(R"("viewport": [8, 4, 8, 4],)"), (Rect{4, 4, 4, 2}));
  EXPECT_EQ(box_of(R"("state": {"scissor": [2, 0, 4, 6]},)"), (Rect{1, 2, 2, 3}));
}

}  // namespace
}  // namespace rastr::testing
