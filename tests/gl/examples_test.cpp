#include <gtest/gtest.h>

#include "gl/agreement.h"
#include "gl/load_scene.h"
#include "gl/mesa/renderer.h"
#include "render/render.h"
#include "support/paths.h"

namespace rastr::mesa {
namespace {

void expect_like_mesa(const std::string& name, bool textured) {
  const Scene scene = load_scene(testing::source_path("tests/" + name + ".json"));
  const Agreement agreement = measure_agreement(rastr::render(scene).color, mesa::render(scene));
  EXPECT_TRUE(is_close(agreement, textured)) << name << ": " << describe(agreement);
}

TEST(MesaExamples, UntexturedScenesDifferInAtMostOnePixelOfTwoHundred) {
  for (const std::string name :
       {"blend-order", "bunny", "lines-points", "mirror", "projections", "section"}) {
    expect_like_mesa("gl/scenes/" + name, false);
  }
}

TEST(MesaExamples, TexturedScenesReach34Decibels) {
  for (const char* name : {"gl/scenes/filters", "gl/scenes/pbr", "bench/scenes/floor"})
    expect_like_mesa(name, true);
}

TEST(MesaExamples, TheDriverGivesTheWorkedBlend) {
  const Image picture = mesa::render(load_scene(testing::source_path("tests/gl/scenes/blend-order.json")));
  // (1, 1, 0, 0.8) and then (0, 1, 1, 0.8) give (0.16, 0.96, 0.8, 0.768).
  EXPECT_EQ(picture.at(160, 120), (Rgba8{41, 245, 204, 196}));
}

TEST(MesaExamples, ADepthPrepassKeepsThePicture) {
  const Scene scene = load_scene(testing::source_path("tests/gl/scenes/pbr.json"));
  const Renderer renderer(scene);
  renderer.draw(DepthPrepass::on);
  EXPECT_TRUE(renderer.picture() == mesa::render(scene));
}

TEST(MesaExamples, ADepthPrepassRefusesBlendedDraws) {
  const Scene scene = load_scene(testing::source_path("tests/gl/scenes/blend-order.json"));
  EXPECT_THROW(Renderer(scene).draw(DepthPrepass::on), std::runtime_error);
}

TEST(MesaExamples, AgreementCountsPixelsAndSquares) {
  const Image grey(10, 10, {100, 100, 100, 255});
  Image spotted = grey;
  spotted.at(1, 1).r += 3;
  spotted.at(2, 2).g += 4;
  const Agreement agreement = measure_agreement(grey, spotted);
  EXPECT_DOUBLE_EQ(agreement.share_off, 0.01);
  EXPECT_NEAR(agreement.psnr, 58.92, 0.01);  // 10 log10(255^2 / (25 / 300))
}

}  // namespace
}  // namespace rastr::mesa
