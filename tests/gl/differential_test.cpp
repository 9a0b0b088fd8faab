// Random scenes, drawn by rastr and by llvmpipe. docs/conformance.md explains the tolerances.

#include <gtest/gtest.h>

#include <cstdlib>
#include <functional>

#include "formats/files/asset_cache.h"
#include "gl/agreement.h"
#include "gl/mesa/renderer.h"
#include "gl/random/random_scene.h"
#include "render/render.h"
#include "scene_file/scene_file.h"
#include "support/loading.h"

namespace rastr::mesa {
namespace {

Agreement compare_with_mesa(const Json& json, const Mix& mix) {
  static AssetCache cache;
  testing::Loading context;
  context.scope.cache = &cache;
  const std::string text = json.dump();
  const Scene scene = read_scene({"random.json", text}, context);
  return measure_agreement(rastr::render(scene).color,
                           mesa::render(scene, mix.logic > 0 ? ColorBits::eight : ColorBits::sixteen));
}

// Takes out of `part` every pass, object and key that `scene` does not need in order to fail.
void shrink(const Json& scene, Json& part, const std::function<bool(const Json&)>& fails) {
  if (!part.is_object() && !(part.is_array() && !part.empty() && part[0].is_object())) return;
  for (size_t i = part.size(); i-- > 0;) {
    const Json whole = part;
    const auto entry = [&] { return std::next(part.begin(), static_cast<ptrdiff_t>(i)); };
    part.erase(entry());
    if (fails(scene)) continue;
    part = whole;
    shrink(scene, *entry(), fails);
  }
}

void expect_agreement(const Mix& mix, int scenes) {
  // RASTR_SEEDS=N tries N scenes of each kind.
  if (const char* seeds = std::getenv("RASTR_SEEDS")) scenes = std::stoi(seeds);
  const auto fails = [&](const Json& scene) {
    try {
      return !is_close(compare_with_mesa(scene, mix), mix.textures > 0);
    } catch (const std::exception&) {
      return false;  // it has lost a key that it needs
    }
  };
  for (int seed = 0; seed < scenes; ++seed) {
    Dice dice(seed);
    Json scene = random_scene(dice, mix);
    const Agreement agreement = compare_with_mesa(scene, mix);
    if (is_close(agreement, mix.textures > 0)) continue;
    shrink(scene, scene["passes"], fails);
    ADD_FAILURE() << "seed " << seed << ": " << describe(agreement) << ". Cut down, it is\n" << scene.dump();
  }
}

TEST(MesaRandom, CamerasAndClipping) {
  expect_agreement({.clipping = 0.7}, 50);
}

TEST(MesaRandom, LightsAndShadings) {
  expect_agreement({.lighting = 1, .clipping = 0.1}, 40);
}

TEST(MesaRandom, TexturesAndFilters) {
  expect_agreement({.textures = 0.9, .clipping = 0.1}, 30);
}

TEST(MesaRandom, DepthStencilAndMasks) {
  expect_agreement({.tests = 0.9}, 50);
}

TEST(MesaRandom, BlendingAndFog) {
  expect_agreement({.blending = 0.9}, 50);
}

TEST(MesaRandom, LogicOperations) {
  expect_agreement({.tests = 0.2, .logic = 0.7}, 20);
}

TEST(MesaRandom, PointsLinesAndPolygonModes) {
  expect_agreement({.thin_primitives = 0.9}, 40);
}

TEST(MesaRandom, AllAtOnce) {
  expect_agreement({.lighting = 0.5, .clipping = 0.3, .tests = 0.3, .blending = 0.3, .thin_primitives = 0.15},
                   40);
}

}  // namespace
}  // namespace rastr::mesa
