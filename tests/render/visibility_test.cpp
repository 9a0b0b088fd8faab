#include "support/drawing.h"

namespace rastr::testing {
namespace {

// Random triangles in random colours. Unless they are to cut each other, each keeps to a layer of its own.
std::string scattered_triangles(uint32_t seed, bool cutting) {
  Dice dice(seed);
  std::string objects;
  for (int i = 0; i < 30; ++i) {
    const DVec3 middle = dice.within({0, 0, 0}, {45, 37, 0});
    const DVec3 reach(DVec2(dice.between(1, 40)), cutting ? 4 : 0.1);
    const DVec3 layer(0, 0, cutting ? 0 : i * 7 % 30 * 0.25 - 4);
    const auto corner = [&] { return middle + layer + dice.within(-reach, reach); };
    append(objects, with(R"({"mesh": {"positions": [$,$,$]}, "material": {"shading": "unlit", "color": $}})",
                         {corner(), corner(), corner(), dice.within(DVec3(0), DVec3(1))}));
  }
  return canvas(45, 37, with(R"("objects": [$], "outputs": ["depth", "ids"])", {objects}));
}

void expect_the_z_buffers_picture(const std::string& json, const char* method) {
  for (const char* antialias : {"1", "4", R"({"samples": 3, "pattern": "random"})"}) {
    const SceneEdit samples{"/image/antialias", antialias};
    EXPECT_TRUE(same_bytes(Drawing(json, {samples, {"/visibility", method}}), Drawing(json, {samples})))
        << method << " " << antialias;
  }
}

TEST(Visibility, WarnockGivesTheZBuffersPictureWhereFacesCut) {
  for (uint32_t seed = 0; seed < 6; ++seed)
    expect_the_z_buffers_picture(scattered_triangles(seed, true), "warnock");
}

TEST(Visibility, PaintersGiveItWhereFacesDoNotInterleave) {
  for (const char* method : {"painter", "reverse_painter"}) {
    for (uint32_t seed = 0; seed < 4; ++seed)
      expect_the_z_buffers_picture(scattered_triangles(seed, false), method);
  }
}

// The floor's middle is nearer than the far box's and farther than the near one's.
TEST(Visibility, EveryMethodDrawsSolidsOnAFloor) {
  for (const char* method : {"painter", "reverse_painter", "warnock"}) {
    expect_the_z_buffers_picture(
        R"({"image": {"width": 64, "height": 48}, "camera": {"eye": [1, 2, 5]}, "state": {"cull": "back"},
      "objects": [{"mesh": {"shape": "box"}, "transform": [{"translate": [0, 0.6, -3]}]},
        {"mesh": {"shape": "plane"}, "material": {"color": "#4080c0"}, "transform": [{"scale": 12}]},
        {"mesh": {"shape": "torus", "segments": 12}, "transform": [{"scale": 2}, {"translate": [0.3, 1.01, 1]}]}]})",
        method);
  }
}

TEST(Visibility, PaintersFailOnACyclicOverlap) {
  const std::string json =
      canvas(40, 40, R"("objects": [{"transform": [{"translate": [20, 20, 0]}], "children": [
    {"mesh": "sheet", "material": "red"}, {"mesh": "sheet", "material": "green", "transform": [{"rotate": 120}]},
    {"mesh": "sheet", "material": "blue", "transform": [{"rotate": 240}]}]}])");
  const SceneEdit bar{"/meshes/sheet", R"({"positions": [[-18, -9, -3], [18, -7, 3], [-18, -3, -3]]})"};
  const Drawing right(json, {bar});
  EXPECT_TRUE(same_bytes(Drawing(json, {bar, {"/visibility", "warnock"}}), right));
  const Drawing painted(json, {bar, {"/visibility", "painter"}});
  EXPECT_FALSE(same_bytes(painted, right));
  EXPECT_EQ(painted.art(), right.art());
}

TEST(Culling, CountsWhatEachStepRemoved) {
  // A box has 12 triangles, and shows two of them to an eye in front of it.
  const Scene scene = scene_of(R"({"image": {"width": 64, "height": 64}, "camera": {"eye": [0, 0, 5]},
    "occlusion_culling": true, "state": {"cull": "back"},
    "cells": {"here": {"min": [-9, -9, -9], "max": [9, 9, 9]}, "sealed": {"min": [-9, -9, -30], "max": [9, 9, -9]}},
    "objects": [{"mesh": {"shape": "box"}, "transform": [{"scale": 2}]},
      {"mesh": {"shape": "box"}, "transform": [{"translate": [0, 0, -3]}]},
      {"mesh": {"shape": "box"}, "transform": [{"translate": [0.2, 0, -5]}]},
      {"mesh": {"shape": "box"}, "transform": [{"translate": [0, 0, -20]}], "cell": "sealed"},
      {"mesh": {"shape": "plane"}, "transform": [{"translate": [8, 0, 0]}]}]})");
  const RenderStats stats = stats_of(scene);
  EXPECT_EQ(stats.submitted, 50U);
  EXPECT_EQ(stats.frustum_culled, 2U);
  EXPECT_EQ(stats.portal_culled, 12U);
  EXPECT_EQ(stats.occlusion_culled, 24U);
  EXPECT_EQ(stats.back_face_culled, 10U);
}

TEST(Culling, OcclusionSparesWhatShowsThroughAPaneThatKeepsTheWallOut) {
  for (const char* pane : {R"({"blend": {"dst": "one"}})", R"({"logic_op": "or"})",
                           R"({"color_mask": [false, true, false, true]})"}) {
    const Drawing drawing(
        canvas(32, 32,
               with(R"("occlusion_culling": true, "objects": [{"mesh": $, "material": "red"},
      {"mesh": $, "material": "green", "state": $}, {"mesh": "sheet", "material": "blue"}])",
                    {rectangle(12, 12, 20, 20, -5), rectangle(0, 0, 32, 32, 5), pane})));
    EXPECT_TRUE(is_color(drawing.at(16, 16), {1, 1, 0, 1})) << pane;
  }
}

TEST(Culling, OcclusionChangesNoPixel) {
  const char* const oddities[] = {R"("state": {"depth": {"write": false}})",
                                  R"("state": {"depth": {"offset": [-30, -9000]}})",
                                  R"("state": {"depth": {"range": [0, 0.5]}})",
                                  R"("state": {"blend": {"dst": "one"}})",
                                  R"("state": {"polygon_mode": "line", "line_width": 9})",
                                  R"("state": {"clip_planes": [[1, 1, 0, 0]]})",
                                  R"("state": {"scissor": [0, 0, 30, 30]})",
                                  R"("material": {"color": "#ff000080"})",
                                  R"("material": {"alpha_mode": "mask", "color": "#ff000010"})",
                                  R"("state": {"depth": {"func": "greater"}})",
                                  R"("state": {"stencil": {"zfail": "incr"}})"};
  uint64_t culled = 0;
  for (uint32_t seed = 0; seed < 24; ++seed) {
    Dice dice(seed);
    std::string objects;
    for (int i = 0; i < 40; ++i) {
      const bool wall = i % 10 == 5;
      append(objects,
             with(R"({"mesh": {"shape": "box"}, "transform": [{"scale": $}, {"translate": $}], $})",
                  {wall ? DVec3(3, 3, 0.1) : DVec3(0.5), dice.within({-3, -2, wall ? 0 : -8}, {3, 2, 2}),
                   dice.below(4) == 0 ? oddities[dice.below(i < 30 ? 9 : 11)] : ""}));
    }
    Scene scene = scene_of(
        with(R"({"image": {"width": 67, "height": 45, "antialias": $, "depth_buffer": "$", "depth_bits": $},
      "camera": {"eye": [0, 0, 6]}, "outputs": ["depth", "ids", "stencil"], "objects": [$]})",
             {seed % 2 == 0 ? 1 : 4, seed % 3 == 0 ? "w" : "z", seed % 5 == 0 ? 8 : 24, objects}));
    const Drawing expected(scene);
    scene.passes[0].occlusion_culling = true;
    EXPECT_TRUE(same_bytes(Drawing(scene), expected)) << seed;
    culled += stats_of(scene).occlusion_culled;
  }
  EXPECT_GT(culled, 24U * 12);
}

// Four rooms in a row along z, with a door in each wall between them, and boxes in each.
std::string row_of_rooms(Dice& dice) {
  std::string cells;
  std::string portals;
  std::string objects;
  for (int room = 0; room < 4; ++room) {
    const int z = 4 * room;
    append(cells, with(R"("$": {"min": [-4, -2, $], "max": [4, 2, $]})", {room, z, z + 4}));
    for (int i = 0; i < 8; ++i) {
      append(objects, with(R"({"mesh": {"shape": "box"}, "cell": "$", "transform": [{"translate": $}]})",
                           {room, dice.within({-3.4, -1.4, z + 0.6}, {3.4, 1.4, z + 3.4})}));
    }
    if (room == 0) continue;
    const double x = dice.between(-3, 2);
    const std::string door =
        with("$,$,$,$", {DVec3(x, -1, z), DVec3(x + 1, -1, z), DVec3(x + 1, 1, z), DVec3(x, 1, z)});
    append(portals, with(R"({"cells": ["$", "$"], "points": [$]})", {room - 1, room, door}));
    append(
        objects,
        with(
            R"({"mesh": {"primitive": "polygon", "contours": [4, 4], "positions": [[-4,-2,$], [4,-2,$], [4,2,$], [-4,2,$], $]}})",
            {z, z, z, z, door}));
  }
  return with(
      R"({"image": {"width": 48, "height": 36}, "outputs": ["ids"], "cells": {$}, "portals": [$], "objects": [$]})",
      {cells, portals, objects});
}

TEST(Culling, PortalsChangeNoPixel) {
  uint64_t culled = 0;
  Dice dice(1);
  for (int building = 0; building < 4; ++building) {
    Scene scene = scene_of(row_of_rooms(dice));
    Pass& pass = scene.passes[0];
    for (int view = 0; view < 15; ++view) {
      pass.camera.eye = dice.within({-3.9, -1.9, 0.1}, {3.9, 1.9, 15.9});
      pass.camera.target = dice.within({-4, -1, 0}, {4, 1, 16});
      pass.camera.projection.fov_degrees = 80;
      pass.portal_culling = false;
      const Drawing expected(scene);
      EXPECT_EQ(stats_of(scene).portal_culled, 0U);
      pass.portal_culling = true;
      EXPECT_TRUE(same_bytes(Drawing(scene), expected)) << building << " " << view;
      culled += stats_of(scene).portal_culled;
    }
  }
  EXPECT_GT(culled, 60U * 12 * 4);
}

}  // namespace
}  // namespace rastr::testing
