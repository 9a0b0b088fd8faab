#include <gmock/gmock.h>

#include "formats/files/asset_cache.h"
#include "formats/files/images.h"
#include "image/encode.h"
#include "platform/error.h"
#include "platform/parallel.h"
#include "scene_file/scene_file.h"
#include "support/gltf_builder.h"
#include "support/image_builders.h"
#include "support/loaded_model.h"
#include "support/loading.h"
#include "support/temp_folder.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

// An OBJ file with a unit square for each image, all in one place. Its UVs run from 0 to `repeats`.
std::string write_squares(const TempFolder& folder, const std::string& name,
                          const std::vector<std::string>& images, double repeats = 1) {
  const std::string most = std::to_string(repeats);
  std::string obj = "mtllib " + name + ".mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt " + most +
                    " 0\nvt " + most + " " + most + "\nvt 0 " + most + "\n";
  std::string mtl;
  for (size_t i = 0; i < images.size(); ++i) {
    const std::string material = name + std::to_string(i);
    folder.write(material + ".img", images[i]);
    mtl.append("newmtl " + material).append("\nmap_Kd " + material + ".img\n");
    obj += "usemtl " + material + "\nf 1/1 2/2 3/3 4/4\n";
  }
  folder.write(name + ".mtl", mtl);
  return folder.write(name + ".obj", obj);
}

// A triangle for each embedded image.
std::string glb_with_images(const std::vector<std::string>& images, const std::string& sampler = "{}") {
  GltfBuilder file;
  file.floats("VEC3", {0, 0, 0, 1, 0, 0, 0, 1, 0});
  file.floats("VEC2", {0, 0, 1, 0, 0, 1});
  std::array<std::string, 4> lists;
  for (size_t i = 0; i < images.size(); ++i) {
    file.view(images[i]);
    const std::string index = std::to_string(i);
    for (std::string& list : lists) list += i > 0 ? "," : "";
    lists[0] += R"({"bufferView":)" + std::to_string(i + 2) + "}";
    lists[1] += R"({"sampler":0,"source":)" + index + "}";
    lists[2] += R"({"pbrMetallicRoughness":{"baseColorTexture":{"index":)" + index + "}}}";
    lists[3] += R"({"attributes":{"POSITION":0,"TEXCOORD_0":1},"material":)" + index + "}";
  }
  return file.glb(R"("samplers":[)" + sampler + R"(],"images":[)" + lists[0] + R"(],"textures":[)" +
                  lists[1] + R"(],"materials":[)" + lists[2] + R"(],"meshes":[{"primitives":[)" + lists[3] +
                  "]}]");
}

std::string flat_png(int side) {
  return encode_image(Image(side, side, {200, 100, 50, 255}));
}

template <class Value>
std::string grey_png(int side, const Value& value) {
  Image image(side, side);
  for (int i = 0; i < side * side; ++i) {
    const auto grey = static_cast<uint8_t>(value(i % side, i / side));
    image.pixels[i] = {grey, grey, grey, 255};
  }
  return encode_image(image);
}

std::string checker_png(int side) {
  return grey_png(side, [](int x, int y) { return (x + y) % 2 * 200; });
}

Loading context_with_limit(uint64_t pixels) {
  Loading context;
  context.limits.texture_pixels.max = pixels;
  return context;
}

std::vector<int> texture_widths(const Model& model) {
  std::vector<int> widths;
  for (const Piece& piece : model.pieces) widths.push_back(image_of(piece.material->texture).width);
  return widths;
}

TEST(TextureLimit, OnlyAModelOverItIsReducedAndItsSmallTexturesStay) {
  const TempFolder folder;
  const std::string path = write_squares(folder, "a", {flat_png(64), flat_png(8), flat_png(64)});
  constexpr uint64_t pixels = 2 * 64 * 64 + 8 * 8;
  Loading enough = context_with_limit(pixels);
  EXPECT_THAT(texture_widths(*model_at(path, 30, enough)), ElementsAre(64, 8, 64));
  EXPECT_THAT(enough.warnings, IsEmpty());

  Loading tight = context_with_limit(pixels - 1);
  const ModelPtr model = model_at(path, 30, tight);
  EXPECT_THAT(texture_widths(*model), ElementsAre(16, 8, 16));
  EXPECT_EQ(image_of(model->pieces[2].material->texture).at(5, 5), (Rgba8{200, 100, 50, 255}));
  EXPECT_THAT(
      tight.warnings,
      ElementsAre(HasSubstr("a.obj: its textures have 8,256 pixels, more than --max-texture-pixels")));
}

TEST(TextureLimit, TheSizesDoNotDependOnTheThreads) {
  const std::string file =
      glb_with_images({flat_png(64), flat_png(4), flat_png(32), flat_png(100), flat_png(16)});
  const int threads_before = worker_count();
  for (const int threads : {1, 4, threads_before}) {
    set_thread_count(threads);
    EXPECT_THAT(texture_widths(LoadedModel("a.glb", file, context_with_limit(5000).limits).model),
                ElementsAre(16, 4, 16, 13, 16));
  }
}

TEST(TextureLimit, ATextureThatASceneNamesIsNeverReduced) {
  const TempFolder folder;
  write_squares(folder, "a", {flat_png(64)});
  AssetCache cache;
  Loading context = context_with_limit(4000);
  context.scope.cache = &cache;
  const auto read = [&](const std::string& object) {
    return read_scene({folder.path("s.json"), R"({"objects": [)" + object + "]}"}, context);
  };
  EXPECT_THAT(texture_widths(*read(R"({"mesh": "a.obj"})").passes[0].objects[0].model), ElementsAre(16));
  EXPECT_THAT([&] { read(R"({"mesh": "box", "material": {"texture": {"file": "a0.img"}}})"); },
              ::testing::ThrowsMessage<Error>(HasSubstr("a0.img: 4096 texture pixels is over the limit")));
}

TEST(TextureLimit, AScenesLaterModelGetsTheRoomThatIsLeftWhateverIsCached) {
  const TempFolder folder;
  const std::string first = write_squares(folder, "a", {flat_png(64)});
  const std::string second = write_squares(folder, "b", {flat_png(64)});
  AssetCache cache;
  for (AssetCache* used : {static_cast<AssetCache*>(nullptr), &cache, &cache}) {
    Loading both = context_with_limit(6000);
    both.scope.cache = used;
    TextureBudget budget(both.limits.texture_pixels);
    EXPECT_THAT(texture_widths(*load_model({first, {}}, 256, budget, both)), ElementsAre(64));
    EXPECT_THAT(texture_widths(*load_model({second, {}}, 256, budget, both)), ElementsAre(16));
    EXPECT_EQ(budget.pixels(), 64 * 64 + 16 * 16);
    EXPECT_THAT(texture_widths(*model_at(second, usual_crease_degrees, both)), ElementsAre(64));
  }
}

TEST(ModelTexture, AnExrKeepsItsLinearValuesAsData) {
  Loading context;
  const BitmapPtr bitmap =
      open_embedded_image(exr_file(1, 1, {{"Y", {0.5F}}}, true), {"a.exr"}, context).bitmap;
  for (const ColorSpace space : {ColorSpace::raw, ColorSpace::srgb}) {
    EXPECT_NEAR(bitmap->mipmaps({.space = space}).texels[4][0], texel_one / 2.0, texel_one / 255.0);
  }
}

TEST(PixelArt, IsASmallImageWithHardEdgesAndLargeTexels) {
  const auto filter = [](const std::string& image, double repeats) {
    const TempFolder folder;
    Loading context;
    return model_at(write_squares(folder, "a", {image}, repeats), 30, context)
        ->pieces[0]
        .material->texture->filter;
  };
  EXPECT_EQ(filter(checker_png(16), 1), Filter::nearest_mipmap);
  EXPECT_EQ(filter(checker_png(64), 0.125), Filter::nearest_mipmap) << "a part of a skin";
  EXPECT_EQ(filter(checker_png(64), 1), Filter::trilinear);
  EXPECT_EQ(filter(checker_png(16), 20), Filter::trilinear) << "a repeated pattern";
  EXPECT_EQ(filter(checker_png(16), 0), Filter::trilinear) << "a palette";
  EXPECT_EQ(filter(grey_png(16, [](int x, int y) { return 8 * (x + y); }), 1), Filter::trilinear)
      << "a gradient";
}

TEST(PixelArt, KeepsTheFilterThatItsFileStates) {
  const auto filter = [](const std::string& sampler) {
    return LoadedModel("a.glb", glb_with_images({checker_png(8)}, sampler)).material().texture->filter;
  };
  EXPECT_EQ(filter("{}"), Filter::nearest_mipmap);
  EXPECT_EQ(filter(R"({"magFilter":9729})"), Filter::trilinear);
}

}  // namespace
}  // namespace rastr::testing
