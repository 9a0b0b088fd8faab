#include <gmock/gmock.h>

#include "formats/files/asset_cache.h"
#include "scene_file/scene_file.h"
#include "support/gltf_builder.h"
#include "support/loading.h"
#include "support/workshop.h"

namespace rastr::testing {
namespace {

using ::testing::HasSubstr;

// stage.glb is a white matt square of side 2 that faces +z, and is red in the variant "ruby". In "slide" it
// moves by 2 along x in 2 seconds, and in "follow" its cameras and its light do. They are 2 in front of it.
class ModelNodes : public Workshop {
 protected:
  ModelNodes() {
    GltfBuilder file;
    file.floats("VEC3", {-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0});
    file.floats("SCALAR", {0, 2});
    file.floats("VEC3", {0, 0, 0, 2, 0, 0});
    folder.write("stage.glb", file.glb(R"("nodes":[{"mesh":0},{"children":[2,3]},
        {"name":"tripod","camera":0,"translation":[0,0,2],"extensions":{"KHR_lights_punctual":{"light":0}}},
        {"camera":1,"translation":[0,0,2],"scale":[5,5,5]}],
      "cameras":[{"name":"wide","type":"perspective","perspective":{"yfov":1.5707963267948966,"znear":0.1}},
        {"name":"flat","type":"orthographic","orthographic":{"xmag":4,"ymag":2,"znear":0,"zfar":9}}],
      "meshes":[{"primitives":[{"mode":5,"material":0,"attributes":{"POSITION":0},
        "extensions":{"KHR_materials_variants":{"mappings":[{"material":1,"variants":[0]}]}}}]}],
      "materials":[{"name":"matt","pbrMetallicRoughness":{"metallicFactor":0}},
        {"pbrMetallicRoughness":{"baseColorFactor":[1,0,0,1]},"extensions":{"KHR_materials_unlit":{}}}],
      "animations":[
        {"name":"slide","samplers":[{"input":1,"output":2}],"channels":[{"sampler":0,"target":{"node":0,"path":"translation"}}]},
        {"name":"follow","samplers":[{"input":1,"output":2}],"channels":[{"sampler":0,"target":{"node":1,"path":"translation"}}]},
        {"name":"0","channels":[{}]}],
      "extensions":{"KHR_materials_variants":{"variants":[{"name":"ruby"}]},
        "KHR_lights_punctual":{"lights":[{"type":"point","color":[0,1,0],"intensity":6.283185307}]}})"));
  }

  // What the square covers in a picture of 32 x 32.
  Rect covered(const std::string& command) const {
    output_of(command + " --size 32 --background transparent -o out.png");
    const Image picture = image("out.png");
    Rect rect;
    for (int y = 0; y < picture.height; ++y) {
      for (int x = 0; x < picture.width; ++x) {
        if (picture.at(x, y).a > 127) rect = joined(rect, {x, y, 1, 1});
      }
    }
    return rect;
  }

  Scene scene_of(const std::string& json, Loading& context) const {
    return read_scene({folder.path("s.json"), json}, context);
  }
};

TEST_F(ModelNodes, CamerasAreFoundByEitherNameOrByIndex) {
  for (const std::string camera : {"wide", "tripod", "0"})
    EXPECT_EQ(covered("rastr thumb stage.glb --camera " + camera), (Rect{8, 8, 16, 16})) << camera;
  EXPECT_EQ(covered("rastr thumb stage.glb --camera flat"), (Rect{12, 12, 8, 8}))
      << "8 units wide, not cropped";
}

TEST_F(ModelNodes, AnAnimationMovesMeshesAndCamerasAtTheScenesTime) {
  EXPECT_EQ(covered("rastr thumb stage.glb --camera wide --time 1"), (Rect{8, 8, 16, 16}));
  EXPECT_EQ(covered("rastr thumb stage.glb --camera wide --animation slide --time 0.5"),
            (Rect{12, 8, 16, 16}));
  EXPECT_EQ(covered("rastr thumb stage.glb --camera wide --animation 1 --time 1"), (Rect{0, 8, 16, 16}));
}

TEST_F(ModelNodes, ACameraAndALightGoWhereTheirObjectGoes) {
  folder.write("s.json", R"({"time": 0.5, "camera": {"model": "wide"}, "model_lights": true, "objects": [
      {"mesh": {"file": "stage.glb", "animation": 0, "up": "z", "fit": true},
       "transform": [{"scale": 30}, {"rotate": 70}, {"translate": [5, 6, 7]}]}]})");
  EXPECT_EQ(covered("rastr render s.json"), (Rect{12, 8, 16, 16}));
  // 2 pi candela at 2 metres give a radiance of 0.5, which is 188 in sRGB.
  const Rgba8 middle = image("out.png").at(16, 16);
  EXPECT_NEAR(middle.g, 188, 4);
  EXPECT_EQ(middle.r + middle.b, 0);
  EXPECT_NE(covered("rastr render s.json --view top"), (Rect{12, 8, 16, 16})) << "a view wins";
}

TEST_F(ModelNodes, FlagsGiveAScenePrintedThatDrawsTheSame) {
  const std::string flags =
      " --variant ruby --camera wide --animation slide --time 1 --model-lights --size 32";
  output_of("rastr thumb stage.glb" + flags + " -o a.png\nrastr thumb stage.glb" + flags +
            " --print-scene > printed.json\nrastr render printed.json -o b.png\ncmp a.png b.png");
  EXPECT_EQ(image("a.png").at(24, 16), (Rgba8{255, 0, 0, 255}));
}

TEST_F(ModelNodes, LightsReplaceTheStudiosAndJoinAScenesOwn) {
  output_of("rastr thumb stage.glb --model-lights --camera 0 --size 32 -o a.png");
  EXPECT_EQ(image("a.png").at(16, 16).r, 0);
  Loading context;
  const Scene scene =
      scene_of(R"({"lights": [{"type": "ambient"}], "model_lights": {"intensity": 2, "shadow": true},
      "objects": [{"mesh": {"file": "stage.glb"}}]})",
               context);
  ASSERT_EQ(scene.passes[0].lights.size(), 2);
  EXPECT_NEAR(scene.passes[0].lights[1].intensity, 4, 1e-6);
  EXPECT_TRUE(scene.passes[0].lights[1].shadow.has_value());
  expect_failure("rastr thumb part.stl --model-lights -o a.png", 0, "no model has lights of its own");
  expect_failure("rastr thumb stage.glb --model-lights --set /model_lights/intensity=1000 -o a.png", 0,
                 "try --set /model_lights/intensity=2");
}

TEST_F(ModelNodes, AWrongChoiceListsTheRightOnes) {
  const std::string thumb = "rastr thumb -o a.png ";
  expect_failure(thumb + "stage.glb --animation run", 3,
                 R"(no animation "run": it has 0 "slide", 1 "follow")");
  expect_failure(thumb + "stage.glb --camera 2", 3, R"(no camera 2: it has 0 "wide", 1 "flat")");
  expect_failure(thumb + "stage.glb --variant jade", 3, R"(no variant "jade": it has 0 "ruby")");
  expect_failure(thumb + "stage.glb --animation 2", 3, "/animations/2/channels/0");
  expect_failure(thumb + "part.stl --animation x", 3, "it has no animations");
  expect_failure(thumb + "part.stl --camera x", 3, "it has no cameras");
  expect_failure(thumb + "part.stl --variant x", 3, "it has no variants");
  expect_failure(thumb + "stage.glb --camera 0 --view top", 2, "--view");
  expect_failure(thumb + "stage.glb --camera 0 --set /camera/azimuth=3", 3, "has no effect");
}

TEST_F(ModelNodes, InfoListsThem) {
  EXPECT_THAT(output_of("rastr info stage.glb"), HasSubstr("animation  0 (slide): 2 s\n"));
  EXPECT_THAT(output_of("rastr info stage.glb"),
              HasSubstr("camera     1 (flat): orthographic\nvariant    0 (ruby)\nlights     1\n"));
  const std::string json = output_of("rastr info stage.glb --json");
  EXPECT_THAT(json, HasSubstr(R"("animations": [{"name": "slide", "duration": 2}, )"));
  EXPECT_THAT(json,
              HasSubstr(R"({"name": "flat", "type": "orthographic"}], "variants": ["ruby"], "lights": 1)"));
}

TEST_F(ModelNodes, PosesShareOneReadingOfTheFile) {
  AssetCache cache;
  const auto part_at = [&](const std::string& time) {
    Loading context;
    context.scope.cache = &cache;
    const std::string objects = R"(, "objects": [{"mesh": {"file": "stage.glb", "animation": "slide"}}]})";
    return scene_of(R"({"time": )" + time + objects, context).passes[0].objects[0].model->pieces[0];
  };
  const Piece early = part_at("0.5");
  const Piece late = part_at("1.5");
  EXPECT_EQ(early.mesh, late.mesh);
  EXPECT_EQ(late.model_from_mesh[3].x - early.model_from_mesh[3].x, 1);
}

TEST_F(ModelNodes, AnObjectThatReplacesAMaterialKeepsItsCameraAndLights) {
  folder.write("s.json", R"({"camera": {"model": "wide"}, "model_lights": true, "objects": [
      {"mesh": {"file": "stage.glb", "up": "z"}, "materials": {"matt": {"shading": "unlit", "color": "blue"}}}]})");
  EXPECT_EQ(covered("rastr render s.json"), (Rect{8, 8, 16, 16}));
  EXPECT_EQ(image("out.png").at(16, 16), (Rgba8{0, 0, 255, 255}));
}

TEST_F(ModelNodes, AChosenSkyShinesBesideTheModelsLights) {
  folder.write(
      "red.hdr",
      std::string("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n\x80\x01\x01\x80\x80\x01\x01\x80"));
  covered("rastr thumb stage.glb --camera wide --model-lights --environment red.hdr");
  const Rgba8 middle = image("out.png").at(16, 16);
  EXPECT_GT(middle.r, 100) << "from the sky";
  EXPECT_GT(middle.g, 100) << "from the model's light";
}

TEST_F(ModelNodes, InfoWarnsOfAFlagThatASceneIgnores) {
  EXPECT_THAT(run("rastr info scene.json --plate 2").err, HasSubstr("--plate"));
}

}  // namespace
}  // namespace rastr::testing
