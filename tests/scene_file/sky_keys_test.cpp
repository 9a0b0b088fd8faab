#include <gmock/gmock.h>

#include "formats/files/asset_cache.h"
#include "platform/error.h"
#include "scene/pbr_layers.h"
#include "scene/sky.h"
#include "support/drawing.h"
#include "support/loading.h"
#include "support/temp_folder.h"

namespace rastr::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

// Four by two texels of 2, in Radiance's format.
std::string small_sky(const std::string& size = "-Y 2 +X 4") {
  std::string file = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n" + size + "\n";
  for (int i = 0; i < 8; ++i) file += "\x80\x80\x80\x82";
  return file;
}

Scene read_with_sky(const std::string& path, Loading& context) {
  const std::string json = with(R"({"lights": [{"type": "environment", "file": "$"}]})", {path});
  return read_scene({"scene.json", json}, context);
}

TEST(SkyKeys, ABatchSharesOneSky) {
  const TempFolder folder;
  const std::string path = folder.write("sky.hdr", small_sky());
  AssetCache cache;
  Loading first;
  first.scope.cache = &cache;
  Loading second = first;
  const auto sky = read_with_sky(path, first).passes[0].lights[0].sky;
  EXPECT_NEAR(sky->image().at(3, 1).g, 2, 0.01);
  EXPECT_EQ(read_with_sky(path, second).passes[0].lights[0].sky, sky);
}

TEST(SkyKeys, ABrokenOrHugeSkyIsAnErrorAtItsKey) {
  const TempFolder folder;
  for (const std::string& bytes :
       {small_sky().substr(0, 60), small_sky("-Y 60000 +X 120000"), std::string("prose")}) {
    Loading context;
    const std::string path = folder.write("sky.hdr", bytes);
    EXPECT_THAT([&] { read_with_sky(path, context); },
                ThrowsMessage<Error>(::testing::AllOf(HasSubstr("/lights/0/file"), HasSubstr("sky.hdr"))));
  }
}

TEST(SkyKeys, KeysThatWouldDoNothingAreRefused) {
  const std::pair<const char*, const char*> cases[] = {
      {R"({"lights": [{"type": "environment", "shadow": true}]})", "without a file or a sky"},
      {R"({"lights": [{"type": "environment", "sky": "studio", "blur": 1}]})", "background"},
      {R"({"lights": [{"type": "environment", "sky": "studio"}, {"type": "environment", "sky": "studio"}]})",
       "only one"},
      {R"({"materials": {"a": {"clearcoat": 1}}})", "phong shading"},
      {R"({"materials": {"a": {"shading": "pbr", "thickness": 1}}})", "without transmission"}};
  for (const auto& refused : cases)
    EXPECT_THAT([&] { scene_of(refused.first); }, ThrowsMessage<Error>(HasSubstr(refused.second)));
}

TEST(MaterialsKey, ReplacesOneOfAModelsMaterialsByName) {
  const TempFolder folder;
  folder.write("a.mtl", "newmtl oak\nKd 1 0 0\nnewmtl cloth\nKd 0 1 0\n");
  const std::string model = folder.write(
      "a.obj",
      "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nusemtl oak\nf 1 2 3\nusemtl cloth\nf 1 2 4\n");
  const char* json =
      R"({"objects": [{"mesh": {"file": "$"}, "materials": {"$": {"shading": "pbr", "sheen": "#0000ff"}}}]})";
  const Scene scene = scene_of(with(json, {model, "cloth"}));
  const std::vector<Piece>& pieces = scene.passes[0].objects[0].model->pieces;
  EXPECT_EQ(pieces.at(0).material->name, "oak");
  EXPECT_TRUE(pieces.at(1).material->layers->has_sheen());
  EXPECT_THAT([&] { scene_of(with(json, {model, "clothe"})); }, ThrowsMessage<Error>(HasSubstr("cloth\"")));
}

}  // namespace

}  // namespace rastr::testing
