#include <cstring>
#include <filesystem>

#include "platform/file_bytes.h"
#include "platform/parallel.h"
#include "support/drawing.h"
#include "support/paths.h"

namespace rastr::testing {
namespace {

void expect_the_same_everywhere(const Scene& scene) {
  const int usual_threads = worker_count();
  const Frame expected = render(scene);
  for (const SimdLevel level : supported_simd_levels()) {
    for (const int threads : {1, 2, 7}) {
      set_thread_count(threads);
      EXPECT_TRUE(same_bytes(render(scene, {level}), expected))
          << threads << " threads, SIMD level " << static_cast<int>(level);
    }
  }
  set_thread_count(usual_threads);
}

// To an odd size that no vector or band divides.
void shrink(Scene& scene) {
  constexpr int divisor = 5;
  scene.image.width = scene.image.width / divisor | 1;
  scene.image.height = scene.image.height / divisor | 1;
  if (scene.exposure) scene.exposure->frames = std::min(scene.exposure->frames, 3);
  for (Pass& pass : scene.passes) {
    if (pass.viewport) {
      const Rect full = *pass.viewport;
      pass.viewport = {full.x / divisor, full.y / divisor, full.width / divisor, full.height / divisor};
    }
    for (Light& light : pass.lights) {
      if (light.shadow) light.shadow->size = 131;
    }
  }
}

const Edits every_output = {{"/outputs", R"(["depth", "normals", "ids", "stencil"])"},
                            {"/targets/gloss/source", "specular"}};

TEST(Determinism, GalleryIsTheSameOnEveryThreadCountAndSimdLevel) {
  int scenes = 0;
  for (const auto& entry : std::filesystem::directory_iterator(source_path("scenes"))) {
    if (entry.path().extension() != ".json") continue;
    SCOPED_TRACE(entry.path().string());
    Scene scene = scene_of(std::string(FileBytes::read(entry.path().string()).view()));
    shrink(scene);
    expect_the_same_everywhere(scene);
    ++scenes;
  }
  EXPECT_GT(scenes, 40);
}

TEST(Determinism, BunnyIsTheSameOnEveryThreadCountAndSimdLevel) {
  Scene scene = scene_of(with(R"({"image": {"width": 131, "height": 149},
    "objects": [{"mesh": {"file": "$"}, "material": {"specular": "#808080"}}]})",
                              {bunny_path}),
                         every_output);
  for (const Antialias& antialias :
       {Antialias{1}, Antialias{4}, Antialias{5, SamplePattern::poisson, ShadingRate::sample}}) {
    SCOPED_TRACE(antialias.samples);
    scene.image.antialias = antialias;
    expect_the_same_everywhere(scene);
  }
}

std::string still_life(const std::string& antialias) {
  return with(R"({"image": {"width": 67, "height": 53, "antialias": $, "background": [0.2, 0.3, 0.4, 0.5]},
    "camera": {"eye": [1, 1, 2]},
    "objects": [
      {"mesh": {"shape": "plane"}, "transform": [{"scale": 30}],
       "material": {"uv_scale": [40, 40], "texture":
         {"pixels": [["#ff0000", "#00ff00", "#123456"], ["#0000ff", "#ffffff", "#000000"]], "filter": "anisotropic"}}},
      {"mesh": {"shape": "torus"}, "material": {"shading": "pbr", "color": "#d9a441", "metalness": 0.5}},
      {"mesh": {"shape": "sphere", "segments": 200}, "transform": [{"scale": 0.6}, {"translate": [0.4, 0.1, 0]}],
       "material": {"specular": "#ffffff", "shininess": 12.5}},
      {"mesh": {"shape": "box"}, "transform": [{"translate": [-0.8, 0, -0.5]}], "material": {"shading": "gouraud"},
       "state": {"clip_planes": [[1, -1, 0, 1]], "fog": {"density": 0.2}}},
      {"mesh": {"shape": "cone", "segments": 7}, "state": {"polygon_mode": "line", "line_width": 2}},
      {"mesh": {"shape": "box"}, "state": {"polygon_mode": "point", "point_size": 3}}]})",
              {antialias});
}

const char* const antialias_settings[] = {"1",
                                          "2",
                                          "4",
                                          "7",
                                          "64",
                                          R"({"samples": 4, "shading": "sample"})",
                                          R"({"samples": 6, "pattern": "jitter"})",
                                          R"({"samples": 3, "pattern": "random", "shading": "sample"})"};

// A stencil test that always passes sends a draw down the forward path.
TEST(Determinism, DeferredAndForwardPathsAgree) {
  for (const char* antialias : antialias_settings) {
    for (const char* space : {"srgb", "raw"}) {
      Edits edits = every_output;
      edits.push_back({"/image/color_space", space});
      const Drawing deferred(still_life(antialias), edits);
      for (const char* forward : {"/objects/1/state/stencil", "/state/stencil"}) {
        edits.push_back({forward, "{}"});
        EXPECT_TRUE(same_bytes(Drawing(still_life(antialias), edits), deferred))
            << antialias << space << forward;
      }
    }
  }
}

TEST(Determinism, EverySampleLayoutIsTheSameOnEveryThreadCountAndSimdLevel) {
  for (const char* antialias : antialias_settings) {
    SCOPED_TRACE(antialias);
    expect_the_same_everywhere(scene_of(still_life(antialias), {{"/objects/1/material/color", "#d9a44180"}}));
  }
}

TEST(Determinism, StripsMakeUpTheWholePicture) {
  const Scene scene =
      scene_of(R"({"image": {"width": 701, "height": 6007, "antialias": 1}, "outputs": ["ids"],
    "camera": {"eye": [0, 0, 2], "projection": {"fov": 30}},
    "objects": [{"mesh": {"shape": "torus"}, "transform": [{"rotate": 80}]},
                {"mesh": {"shape": "box"}, "material": {"color": "#ff000080"}, "transform": [{"scale": [0.02, 1, 0.1]}]}]})");
  const Frame whole = render(scene);
  int rows = 0;
  int strips = 0;
  render_rows(scene, {}, [&](const Frame& strip) {
    ASSERT_EQ(strip.top, rows);
    ASSERT_LE(rows + strip.color.height, 6007);
    const size_t bytes = strip.color.pixels.size() * 4;
    EXPECT_EQ(std::memcmp(strip.color.row(0), whole.color.row(rows), bytes), 0) << rows;
    EXPECT_EQ(std::memcmp(strip.ids.row(0), whole.ids.row(rows), bytes), 0) << rows;
    rows += strip.color.height;
    ++strips;
  });
  EXPECT_EQ(rows, 6007);
  EXPECT_GE(strips, 3);
}

}  // namespace
}  // namespace rastr::testing
