#include <gmock/gmock.h>

#include "scene/pbr_layers.h"
#include "shape/comparison.h"

namespace rastr::shape {
namespace {

ModelPtr triangle_with(const Material& material) {
  Mesh mesh;
  mesh.indices = {0, 1, 2};
  mesh.positions = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}};
  mesh.uvs = {{0, 0}, {1, 0}, {0, 1}};
  Model model;
  model.pieces.push_back(
      {std::make_shared<const Mesh>(std::move(mesh)), std::make_shared<const Material>(material)});
  return std::make_shared<const Model>(std::move(model));
}

TEST(Appearance, NamesEachPropertyThatChangesThePicture) {
  Material before;
  before.shading = Shading::pbr;
  before.normal_map = before.bump_map = before.occlusion_map = std::make_shared<const Texture>();
  const auto changes_after = [&](const auto& edit) {
    Material after = before;
    Texture normals;
    PbrLayers layers;
    edit(after, normals, layers);
    after.normal_map = std::make_shared<const Texture>(normals);
    after.layers = std::make_shared<const PbrLayers>(layers);
    return compare_models(triangle_with(before), triangle_with(after), {}).appearance;
  };
  using ::testing::ElementsAre;
  EXPECT_THAT(changes_after([](Material&, Texture&, PbrLayers&) {}), ElementsAre());
  EXPECT_THAT(changes_after([](Material& m, Texture&, PbrLayers&) { m.shading = Shading::unlit; }),
              ElementsAre("it is now unlit"));
  EXPECT_THAT(changes_after([](Material& m, Texture&, PbrLayers&) { m.bump_scale = 1; }),
              ElementsAre("bump scale 0.02 to 1"));
  EXPECT_THAT(changes_after([](Material& m, Texture&, PbrLayers&) { m.occlusion_strength = 0; }),
              ElementsAre("occlusion strength 1 to 0"));
  EXPECT_THAT(changes_after([](Material&, Texture& t, PbrLayers&) { t.wrap_v = Wrap::clamp; }),
              ElementsAre("the normal map has another wrap mode"));
  EXPECT_THAT(changes_after([](Material&, Texture& t, PbrLayers&) { t.transform = scaling(DVec3(2)); }),
              ElementsAre("the texture coordinates changed"));
  EXPECT_THAT(changes_after([](Material&, Texture&, PbrLayers& l) { l.anisotropy_degrees = 90; }),
              ElementsAre("anisotropy rotation 0 to 90"));
}

}  // namespace
}  // namespace rastr::shape
