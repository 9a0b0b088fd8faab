// --frames and its formats, from the command line.

#include <gmock/gmock.h>

#include <algorithm>

#include "math/rect.h"
#include "support/sample_files.h"
#include "support/workshop.h"

namespace rastr::testing {
namespace {

class Frames : public Workshop {
 protected:
  // At 4 pixels to a unit, a white square of 2 units goes 8 units right in a second.
  Frames() {
    folder.write("slide.json",
                 R"({"image": {"width": 64, "height": 16, "background": "#000000", "color_space": "raw"},
      "camera": {"eye": [0, 0, 5], "projection": {"type": "orthographic", "height": 4}},
      "objects": [{"name": "tile", "mesh": {"shape": "box"}, "material": {"shading": "unlit", "color": "#ffffff"},
                   "transform": [{"scale": 2}]}],
      "keyframes": {"/objects/tile/transform/1/translate": [[0, [-4, 0, 0]], [1, [4, 0, 0]]]}})");
  }

  // Around the pixels that are not the corner's colour.
  Rect drawn_area(const std::string& path) const {
    const Image picture = image(path);
    Rect area;
    for (int y = 0; y < picture.height; ++y) {
      for (int x = 0; x < picture.width; ++x) {
        if (picture.at(x, y) != picture.at(0, 0)) area = joined(area, {x, y, 1, 1});
      }
    }
    return area;
  }
};

TEST_F(Frames, LieAFrameApartFromTheScenesTime) {
  output_of(R"sh(rastr render slide.json --frames 3 --fps 4 --time 0.25 -o out/
    rastr render slide.json --time 0.75 -o - | cmp out/slide.0003.png)sh");
  EXPECT_EQ(files_in("out"), "slide.0001.png slide.0002.png slide.0003.png");
  EXPECT_EQ(drawn_area("out/slide.0001.png"), (Rect{20, 4, 8, 8}));
  EXPECT_EQ(drawn_area("out/slide.0002.png"), (Rect{28, 4, 8, 8}));
}

TEST_F(Frames, HaveTheSameBytesOnAnyThreadsAndInAnyShard) {
  output_of(
      R"sh(draw() { rastr render slide.json --view 30,20 --frames 11 --fps 10 --set /ground/shadow=true "$@"; }
    for format in png webp gif y4m; do
      draw --animate -j1 -o one.$format
      draw --animate -j3 --format $format -o - | cmp one.$format
      draw --animate -j4 --memory 1K --timeout 60 --format $format -o - | cmp one.$format
    done
    draw -j1 -o whole/
    draw -j2 --shard 2/4 -o parts/; ls parts > second
    for k in 1 3 4; do draw --shard $k/4 -o parts/; done; diff -r whole parts
    draw --shard 12/12 -o none/)sh");
  EXPECT_EQ(folder.read("second"), "slide.0002.png\nslide.0006.png\nslide.0010.png\n");
  EXPECT_EQ(files_in("none"), "");
}

TEST_F(Frames, ShardsKeepTheirOwnRecords) {
  EXPECT_EQ(output_of(R"sh(touch -d yesterday slide.json
    for shard in 1/2 2/2 1/2 1/3; do
      rastr render slide.json --frames 4 --shard $shard --incremental -o out/ --stats - | jq -r .status
    done)sh"),
            "ok\nok\nskipped\nok\n");
}

TEST_F(Frames, AFittedCameraHoldsStillAroundTheWholeRun) {
  // The run is 10 units wide, and fills 80 of 100 pixels.
  output_of(
      "rastr render slide.json --view front --size 100x40 --set /camera/margin=0.1 --frames 3 --fps 2 -o "
      "f.png");
  EXPECT_EQ(drawn_area("f.0001.png"), (Rect{10, 12, 16, 16}));
  EXPECT_EQ(drawn_area("f.0002.png"), (Rect{42, 12, 16, 16}));
  EXPECT_EQ(drawn_area("f.0003.png"), (Rect{74, 12, 16, 16}));

  output_of(
      R"sh(rastr render slide.json --view three_quarter --size 100x90 --set /camera/margin=0.1 --frames 2 --fps 1 -o p.png)sh");
  EXPECT_NEAR(drawn_area("p.0001.png").x, 10, 1);
  EXPECT_NEAR(drawn_area("p.0002.png").x_end(), 90, 1);
}

TEST_F(Frames, ACameraThatTurnsKeepsItsDistance) {
  output_of(R"sh(rastr render part.stl --size 32 --view 0,20 --turntable 4 -o t.png
    rastr render part.stl --size 32 --view 0,20 --frames 4 --set '/keyframes={"/camera/azimuth": [[0, 0], [4, 360]]}' \
      --fps 1 -o k.png
    cmp t.0002.png k.0002.png
    rastr render slide.json --view 0,30 --size 64 --frames 8 --fps 7 --turntable 8 -o both.png)sh");
  for (int frame = 1; frame <= 8; ++frame) {
    const Rect area = drawn_area("both.000" + std::to_string(frame) + ".png");
    EXPECT_TRUE(!area.empty() && area == intersection(area, {2, 2, 60, 60})) << frame;
  }
}

TEST_F(Frames, TheGroundStaysUnderTheLowestPoint) {
  output_of(
      R"sh(rastr render slide.json --view 20,30 --size 64 --set /ground/grid=true --frames 2 --fps 1 -o g.png \
    --set '/keyframes={"/objects/tile/transform/1/translate": [[0, [0, 4, 0]], [1, [0, 8, 0]]]}' \
    --set /objects/tile/material/color=#000000 --set /objects/tile/state/depth/write=false \
    --set '/objects/tile/state/color_mask=[false, false, false, false]'
    cmp g.0001.png g.0002.png)sh");
  EXPECT_FALSE(drawn_area("g.0001.png").empty());
}

TEST_F(Frames, AnExposureSpreadsMotionOverHalfAFrame) {
  // Half of a quarter of a second is 4 pixels, so each edge becomes a ramp of that width.
  output_of(R"sh(rastr render slide.json --frames 3 --fps 4 --set /exposure/frames=32 -o b.png
    rastr render slide.json --time 0.5 --set '/exposure={"frames": 32, "shutter": 0.125}' -o - | cmp b.0003.png
    rastr render slide.json --time 0.5 --set '/exposure={"frames": 32, "shutter": 0.125}' -o pan.png --set \
      '/keyframes={"/camera/eye": [[0, [4, 0, 5]], [1, [-4, 0, 5]]], "/camera/target": [[0, [4, 0, 0]], [1, [-4, 0, 0]]]}')sh");
  for (const char* path : {"b.0003.png", "pan.png"}) {
    for (int x = 24; x < 32; ++x)
      EXPECT_NEAR(image(path).at(x, 8).r, 255 * std::clamp((x + 0.5 - 26) / 4, 0.0, 1.0), 5) << path << x;
  }
}

TEST_F(Frames, AModelsAnimationPlays) {
  for (const SampleFile& file : sample_files()) {
    if (file.name == "animated.glb") folder.write(file.name, file.bytes);
  }
  output_of(
      R"sh(draw() { rastr render animated.glb -q --animation 0 --size 32 --set '/camera={"eye": [1, 2, 9]}' "$@"; }
    draw --frames 3 --fps 4 -o a.png; draw --time 0.5 -o - | cmp a.0003.png)sh");
  EXPECT_FALSE(image("a.0001.png") == image("a.0003.png"));
  expect_failure("rastr render animated.glb --size 8 --frames 2 -o rest.png", 0, "--animation 0 plays");
}

TEST_F(Frames, AGifShowsEachFrameForItsTime) {
  for (const std::string background : {"336699", "transparent"}) {
    output_of("draw() { rastr render slide.json --frames 7 --fps 6 --samples 1 --background " + background +
              R"sh( "$@"; }
      draw -o a.gif; draw -o a.png; convert a.gif -coalesce png32:gif%d.png)sh");
    for (int frame = 0; frame < 7; ++frame) {
      Image shown = image("gif" + std::to_string(frame) + ".png");
      for (Rgba8& pixel : shown.pixels) pixel = pixel.a == 0 ? Rgba8{} : pixel;
      EXPECT_TRUE(shown == image("a.000" + std::to_string(frame + 1) + ".png")) << background << frame;
    }
  }
  EXPECT_EQ(output_of("identify -format '%T ' a.gif"), "17 16 17 17 16 17 17 ");
  EXPECT_EQ(output_of("rastr thumb part.stl --size 8 --turntable 3 -o t.gif; identify t.gif | wc -l"), "3\n");
}

TEST_F(Frames, AStreamEndsWhenItsReaderDoes) {
  expect_failure(
      "set -o pipefail; rastr render slide.json --frames 2000 -j3 --format y4m -o - | head -c 100 >/dev/null",
      3, "can't write");
}

TEST_F(Frames, ABadFrameStopsTheRunBeforeAnyIsWritten) {
  expect_failure(R"sh(rastr render slide.json --frames 9 --fps 4 -j3 -o out/ \
    --set '/keyframes/~1camera~1eye=[[0, [0, 0, 5]], [2, [0, 0, -5]]]')sh",
                 3, "at time 1)");
  EXPECT_EQ(files_in("out"), "");
  expect_failure(R"sh(rastr render slide.json --frames 9 --fps 4 -j3 -o out/a.gif \
    --set '/keyframes/~1image~1width=[[0, 8], [0.5, 8], [1, 16]]')sh",
                 3, "frame 4 is 12x16");
  EXPECT_EQ(files_in("out"), "");
}

TEST_F(Frames, KeyframedFilesAreDependenciesAndSurvivePrinting) {
  output_of(
      R"sh(swap='/keyframes/~1objects~1tile~1mesh=[[0, {"file": "part.stl"}], [1, {"file": "models/a.obj"}]]'
    rastr render slide.json --frames 2 --fps 1 --set "$swap" -o s.png --depfile s.d; grep -q models/a.obj s.d
    mkdir far; rastr render slide.json --time 1 --set "$swap" --print-scene > far/s.json
    rastr render far/s.json -o - | cmp s.0002.png)sh");
}

}  // namespace
}  // namespace rastr::testing
