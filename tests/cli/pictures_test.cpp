#include <gmock/gmock.h>

#include <cstring>

#include "support/workshop.h"

namespace rastr::testing {
namespace {

using Pictures = Workshop;

constexpr Rgba8 red{255, 0, 0, 255};
constexpr Rgba8 blue{0, 0, 255, 255};

TEST_F(Pictures, EveryRouteGivesTheSameBytes) {
  EXPECT_EQ(output_of("rastr render scene.json -o a.png"), "");
  EXPECT_EQ(image("a.png").at(16, 12), red);
  EXPECT_EQ(image("a.png").at(1, 1), blue);
  output_of(R"sh(
    rastr render scene.json; cmp a.png scene.png
    rastr render scene.json -o out/; cmp a.png out/scene.png
    rastr render - < scene.json | cmp a.png
    rastr render scene.json -o /dev/stdout | cmp a.png
    rastr render scene.json -o >(cat > piped.png); wait $!; cmp a.png piped.png
    rastr render scene.json -o - --timeout 60 --repeat 3 -qj7 --simd baseline | cmp a.png
    rastr render scene.json -o bare --format png; cmp a.png bare
    rastr thumb part.stl -o t.png; cat part.stl | rastr thumb - -o - --timeout 60 | cmp t.png
    rastr render part.stl --size 256 -o - | cmp t.png)sh");
}

TEST_F(Pictures, DefaultSizes) {
  EXPECT_EQ(output_of("rastr render part.stl; rastr thumb scene.json -o t.png; identify -format '%wx%h ' "
                      "part.stl.png t.png"),
            "800x600 256x256 ");
}

TEST_F(Pictures, TheExtensionPicksTheFormat) {
  EXPECT_EQ(
      output_of(
          "for e in JPG bmp tga webp; do rastr render scene.json -o a.$e; identify -format '%m ' a.$e; done"),
      "JPEG BMP TGA WEBP ");
  output_of("rastr render scene.json models/a.obj --size 32 --format jpg --quality 5 -o low");
  EXPECT_EQ(files_in("low"), "a.obj.jpg scene.jpg");
  EXPECT_EQ(output_of("identify -format %Q low/scene.jpg"), "5");
}

TEST_F(Pictures, FlagsChangeTheSceneAndSetComesLast) {
  output_of("rastr render scene.json --set /image/height=10 --size 50x40 --background 0f0 -o a.png");
  EXPECT_EQ(image("a.png").width, 50);
  EXPECT_EQ(image("a.png").height, 10);
  EXPECT_EQ(image("a.png").at(0, 0), (Rgba8{0, 255, 0, 255}));
  EXPECT_EQ(
      output_of("rastr render scene.json --samples 9 --time 2 --view -30,20 --print-scene |"
                "jq -c '[.image.antialias.samples, .time, .camera.azimuth, .camera.elevation, .camera.eye]'"),
      "[9,2,-30,20,null]\n");
}

TEST_F(Pictures, EachStudioFlagChangesThePicture) {
  EXPECT_EQ(output_of(R"sh(
    for flags in '' '--look clay' '--look technical' '--up y' '--color f00' --ground-shadow --grid --edges --wireframe \
        '--view top' '--set /meshes/model/crease_angle=180'; do
      rastr thumb part.stl --size 96 $flags -o - | sha256sum
    done | sort | uniq -d)sh"),
            "");
}

TEST_F(Pictures, AStudioFlagOnASceneGetsAWarning) {
  expect_failure("rastr render scene.json --wireframe", 0,
                 "warning: scene.json: --wireframe is for bare models");
}

TEST_F(Pictures, APrintedSceneGivesTheSameBytesFromAnyFolder) {
  folder.write("sets/set.json", R"({"objects": [{"mesh": "model"}, {"mesh": {"file": "../models/a.obj"}}]})");
  output_of(R"sh(
    mkdir elsewhere
    for flags in '' '--view left --edges --size 40x30' '--set /meshes/model/crease_angle=180' '--scene sets/set.json'; do
      rastr thumb model.obj $flags -o a.png --print-scene > elsewhere/s.json
      rastr render elsewhere/s.json -o - | cmp a.png
    done)sh");
}

TEST_F(Pictures, SeveralSizesAndViewsEqualSingleRuns) {
  output_of("rastr thumb model.obj --size 16,32x24 --view top --view 10,20 -o out/");
  EXPECT_EQ(files_in("out"),
            "model.obj.10_20.16.png model.obj.10_20.32x24.png model.obj.top.16.png model.obj.top.32x24.png");
  output_of("rastr thumb model.obj --size 32x24 --view top -o - | cmp out/model.obj.top.32x24.png");
}

TEST_F(Pictures, ATurntableGoesOnceRound) {
  output_of(R"sh(
    rastr thumb part.stl --size 32 --view 10,20 --turntable 4 -o spin.png
    rastr thumb part.stl --size 32 --view 100,20 --set /camera/steady=true -o - | cmp spin.0002.png
    rastr thumb part.stl --size 32 --view 10,20 --turntable 4 --animate -o moving.png
    rastr render scene.json --turntable 4 -o eye.png)sh");
  EXPECT_TRUE(image("moving.png") == image("spin.0001.png"));
  EXPECT_THAT(folder.read("moving.png"), ::testing::HasSubstr(std::string("acTL\0\0\0\4", 8)));
  EXPECT_EQ(image("eye.0002.png").at(14, 12), blue);  // edge on
  EXPECT_EQ(image("eye.0003.png").at(14, 12), red);
}

TEST_F(Pictures, BuffersGoBesideThePicture) {
  output_of("mkdir out; rastr render scene.json --outputs depth,depth_pfm,normals,ids,stencil -o out/a.jpg");
  EXPECT_EQ(files_in("out"), "a.depth.pfm a.depth.png a.ids.png a.jpg a.normals.png a.stencil.png");
  // 2 of a far plane at 8 is a quarter of 65535.
  EXPECT_EQ(
      output_of("convert out/a.depth.png -format '%[fx:round(65535*p{16,12})] %[fx:65535*p{0,0}]' info:"),
      "16384 65535");
  const std::string pfm = folder.read("out/a.depth.pfm");
  float distance = 0;
  std::memcpy(&distance, pfm.data() + pfm.size() - sizeof(float) * (12 * 32 - 16), sizeof distance);
  EXPECT_NEAR(distance, 2, 1e-4);
  EXPECT_EQ(image("out/a.ids.png").at(16, 12), (Rgba8{0, 0, 1, 255}));
  EXPECT_EQ(image("out/a.ids.png").at(0, 0), (Rgba8{0, 0, 0, 255}));
  EXPECT_EQ(image("out/a.normals.png").at(16, 12).b, 255);
}

TEST_F(Pictures, TargetsAndEyesGetFilesOfTheirOwn) {
  output_of(
      R"sh(rastr render scene.json -o out/ --set /camera/projection=null --set /targets/glow/source=emissive \
    --set '/stereo={"mode": "files", "separation": 1, "convergence": 4}')sh");
  EXPECT_EQ(files_in("out"), "scene.glow.png scene.left.png scene.png scene.right.png");
  EXPECT_TRUE(image("out/scene.png") == image("out/scene.left.png"));
  EXPECT_FALSE(image("out/scene.left.png") == image("out/scene.right.png"));
}

TEST_F(Pictures, ASideFileNeverTakesAnotherInputsName) {
  expect_failure(
      "cp scene.json scene.depth.json; rastr render scene.json scene.depth.json --outputs depth -o out", 3,
      "already the output of scene.depth.json");
  EXPECT_EQ(image("out/scene.depth.png").at(16, 12), red);
  expect_failure("rastr render scene.json --outputs depth -o - > a.png", 0, "warning");
}

TEST_F(Pictures, StatsTimeOneRenderOfTheRepeats) {
  EXPECT_EQ(
      output_of(
          "rastr render scene.json --repeat 5 -o a.png --stats - | jq -c '[.input, .output, .status, .error, "
          ".triangles, .submitted, .repeat, 3 * .render_ms <= .render_total_ms + 0.01, .load_ms > 0, "
          ".write_ms > 0]'"),
      "[\"scene.json\",\"a.png\",\"ok\",null,2,2,5,true,true,true]\n");
}

TEST_F(Pictures, AThumbnailShowsEveryPaneOfAScene) {
  folder.write("panes.json", R"({"image": {"width": 400, "height": 200}, "passes": [
    {"viewport": [0, 0, 200, 200], "clear": {"color": "#ff0000"}},
    {"viewport": [200, 0, 200, 200], "clear": {"color": "#0000ff"}}]})");
  output_of(
      "rastr thumb panes.json --size 16 -o a.png --print-scene > a.json; rastr render a.json -o b.png; cmp "
      "a.png b.png");
  const Image picture = image("a.png");
  EXPECT_EQ(picture.at(7, 4), (Rgba8{255, 0, 0, 255}));
  EXPECT_EQ(picture.at(8, 11), (Rgba8{0, 0, 255, 255}));
  EXPECT_EQ(picture.at(8, 3).a, 0);
}

TEST_F(Pictures, EditsReachTheStudiosLights) {
  output_of(
      "rastr thumb part.stl --size 16 -o a.png --set /lights/0/intensity=0 --set /lights/1/intensity=0");
  for (const Rgba8 pixel : image("a.png").pixels) EXPECT_EQ(pixel.r + pixel.g + pixel.b, 0);
}

TEST_F(Pictures, ATurntableTurnsAPassesOwnCamera) {
  folder.write("own.json", R"({"image": {"width": 9, "height": 9}, "passes": [{"camera": {"eye": [0, 0, 5]},
    "objects": [{"mesh": {"shape": "box"}, "transform": [{"translate": [1.4, 0, 0]}]}]}]})");
  output_of(
      "rastr render own.json --turntable 2 -o turn.png --depfile deps/turn.d; grep -q turn.0002.png: "
      "deps/turn.d");
  EXPECT_EQ(image("turn.0001.png").at(7, 4).a, 255);
  EXPECT_EQ(image("turn.0002.png").at(7, 4).a, 0);
  EXPECT_EQ(image("turn.0002.png").at(1, 4).a, 255);
}

TEST_F(Pictures, StandardOutputIsKnownByAnyName) {
  output_of(
      "rastr render scene.json -o a.png; rastr diff a.png a.png -o d.png >/dev/null; rastr diff a.png a.png "
      "-o /dev/stdout | cmp d.png");
}

}  // namespace
}  // namespace rastr::testing
