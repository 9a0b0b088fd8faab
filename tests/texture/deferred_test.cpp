// A bare model whose textures are decoded for its pictures must give what decoding them whole gives.

#include <gmock/gmock.h>

#include "image/encode.h"
#include "image/pictures.h"
#include "picture/scene_source.h"
#include "render/render.h"
#include "support/gltf_builder.h"
#include "support/temp_folder.h"
#include "support/threads.h"
#include "texture/deferred_bitmap.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::string texture_file(int width, int height, ImageFormat format, bool has_holes = false) {
  Image image = patchwork<Rgba8>(width, height, width);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) image.at(x, y).a = has_holes && (x / 40 + y / 40) % 2 == 0 ? 0 : 255;
  }
  return encode_image(image, {format});
}

// Two squares, one behind the other, and a sliver that magnifies its texels. Image 0 is the colour, and image
// 1 the normals and the roughness.
std::string layered_glb(const std::string& colors, const std::string& data, const std::string& sampler,
                        const std::string& alpha_mode) {
  GltfBuilder file;
  file.floats("VEC3", {0,  0, 0, 1,  0, 0, 1,  1, 0, 0,  0, 0, 1,  1, 0, 0, 1, 0, 0, 0,    -1,   1, 0,
                       -1, 1, 1, -1, 0, 0, -1, 1, 1, -1, 0, 1, -1, 0, 1, 0, 1, 1, 0, 0.5F, 1.1F, 0});
  file.floats("VEC2", {-0.2F, -0.2F, 0.4F, -0.2F, 0.4F, 0.4F, -0.2F, -0.2F, 0.4F, 0.4F,
                       -0.2F, 0.4F,  0.8F, 0.8F,  1.1F, 0.8F, 1.1F,  1.1F,  0.8F, 0.8F,
                       1.1F,  1.1F,  0.8F, 1.1F,  0.5F, 0.5F, 0.52F, 0.5F,  0.5F, 0.51F});
  file.view(colors);
  file.view(data);
  return file.glb(R"("images":[{"bufferView":2},{"bufferView":3}],"samplers":[)" + sampler + R"(],
    "textures":[{"sampler":0,"source":0},{"sampler":0,"source":1}],
    "materials":[{"doubleSided":true,"alphaMode":")" +
                  alpha_mode + R"(","normalTexture":{"index":1},
      "emissiveTexture":{"index":1},"emissiveFactor":[0.2,0.2,0.2],
      "pbrMetallicRoughness":{"baseColorTexture":{"index":0},"metallicRoughnessTexture":{"index":1}}}],
    "meshes":[{"primitives":[{"attributes":{"POSITION":0,"TEXCOORD_0":1},"material":0}]}])");
}

struct Drawn {
  std::vector<Image> pictures;
  std::vector<std::string> warnings;
  int deferred = 0;    // of the first part's colour and normal map
  int held_whole = 0;  // of those
};

Drawn draw_variants(const std::string& path, const SceneOptions& options, std::span<const Variant> variants,
                    const std::optional<Stills>& stills) {
  LoadContext context;
  SceneSource source(path, options, context, stills);
  Drawn drawn;
  for (const Variant& variant : variants) drawn.pictures.push_back(render(source.scene(variant)).color);
  drawn.warnings = context.warnings;
  const Material& material = *source.model()->pieces[0].material;
  for (const TexturePtr& map : {material.texture, material.normal_map}) {
    const auto* bitmap = map ? dynamic_cast<const DeferredBitmap*>(map->frames[0].get()) : nullptr;
    drawn.deferred += bitmap != nullptr ? 1 : 0;
    drawn.held_whole += bitmap != nullptr && bitmap->is_decoded() ? 1 : 0;
  }
  return drawn;
}

class DeferredTextures : public ::testing::Test {
 protected:
  // Draws `variants` after announcing `announced`, and compares with the same drawn without deferring.
  Drawn compare(const std::string& path, std::span<const Variant> announced) {
    Drawn drawn = draw_variants(path, options, variants, Stills{announced, best_simd_level()});
    const Drawn expected = draw_variants(path, options, variants, std::nullopt);
    EXPECT_TRUE(drawn.pictures == expected.pictures);
    EXPECT_EQ(drawn.warnings, expected.warnings);
    return drawn;
  }

  std::string write_model(const std::string& sampler = "{}", const std::string& alpha_mode = "OPAQUE") {
    return folder.write("a.glb", layered_glb(colors, data, sampler, alpha_mode));
  }

  TempFolder folder;
  SceneOptions options;
  std::vector<Variant> variants{{ImageSize{48, 48}}, {ImageSize{64, 40}, ViewChoice{"back"}}};
  std::string colors = texture_file(512, 384, ImageFormat::png, true);
  std::string data = texture_file(333, 517, ImageFormat::jpeg);
};

TEST_F(DeferredTextures, FeedbackFindsEveryTileForEachFilterWrapAndAlphaMode) {
  int number = 0;
  for (const char* filter : {R"("minFilter":9987)", R"("minFilter":9985)", R"("minFilter":9729)",
                             R"("magFilter":9728)", R"("magFilter":9728,"minFilter":9728)"}) {
    for (const char* wraps : {"", R"(,"wrapS":33071,"wrapT":33648)", R"(,"wrapS":33648,"wrapT":33071)"}) {
      const std::string sampler = std::string("{") + filter + wraps + "}";
      SCOPED_TRACE(sampler);
      const ThreadCount threads(std::array{1, 2, 5, 3}[++number % 4]);
      const Drawn drawn = compare(
          write_model(sampler, std::array{"OPAQUE", "MASK", "BLEND"}[(number + number / 3) % 3]), variants);
      EXPECT_EQ(drawn.deferred, 2);
      EXPECT_EQ(drawn.held_whole, 0);
    }
  }
}

TEST_F(DeferredTextures, OnlyACutOutThatShadesTheGroundIsHeldWhole) {
  options.studio.look = Look::photo;
  variants.pop_back();
  EXPECT_EQ(compare(write_model(), variants).held_whole, 0);
  EXPECT_EQ(compare(write_model("{}", "MASK"), variants).held_whole, 1);
}

TEST_F(DeferredTextures, APictureThatWasNotAnnouncedIsStillRight) {
  EXPECT_EQ(compare(write_model(), std::span(variants).first(1)).held_whole, 2);
  EXPECT_EQ(compare(write_model(), {}).held_whole, 2);
}

TEST_F(DeferredTextures, ALargePictureGetsWholePyramids) {
  variants = {{ImageSize{200, 200}}};
  data = texture_file(300, 300, ImageFormat::webp);
  const Drawn drawn = compare(write_model(), variants);
  EXPECT_EQ(drawn.deferred, 2);
  EXPECT_EQ(drawn.held_whole, 0);
}

TEST_F(DeferredTextures, ADamagedImageWarnsWhetherItIsDrawnOrNot) {
  const std::string sound = colors;
  for (const bool is_png : {true, false}) {
    colors = is_png ? sound : data;
    std::fill_n(colors.begin() + std::ssize(colors) / 2, 400, '\xff');
    colors[colors.size() / 2 + 400] = '\xd9';
    EXPECT_THAT(compare(write_model(), variants).warnings,
                ElementsAre(HasSubstr("drawn without this texture")));
    EXPECT_THAT(draw_variants(write_model(), options, {}, Stills()).warnings,
                ElementsAre(HasSubstr("drawn without this texture")));
  }
}

TEST_F(DeferredTextures, AMaterialLibraryJudgesAlphaAndNormalsAsBefore) {
  folder.write("colors.png", colors);
  folder.write("bumps.jpg", data);
  folder.write("a.mtl", "newmtl a\nmap_Kd colors.png\nbump bumps.jpg\n");
  const std::string path = folder.write(
      "a.obj", "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nusemtl a\nf 1/1 2/2 3/3\n");
  EXPECT_EQ(compare(path, variants).deferred, 1);
  folder.write("colors.png", colors.substr(0, colors.size() / 2));
  EXPECT_THAT(compare(path, variants).warnings, ElementsAre(HasSubstr("colors.png")));
}

TEST(DeferredBitmap, SamplesTheSamePixelsWithoutKeepingItsImage) {
  const std::string file = texture_file(301, 290, ImageFormat::png, true);
  const auto kept_pixels = std::make_shared<std::atomic<size_t>>(size_t{1} << 30);
  const DeferredBitmap bitmap(EncodedImage(FileBytes(file), 0, Limits().texture_pixels), kept_pixels);
  EXPECT_TRUE(bitmap.sample_pixels() == Bitmap(decoded(file)).sample_pixels());
  EXPECT_FALSE(bitmap.is_decoded());
}

}  // namespace
}  // namespace rastr::testing
