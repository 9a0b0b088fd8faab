// A scene whose textures are decoded for its pictures must give what decoding them whole gives.

#include <gmock/gmock.h>

#include "image/encode.h"
#include "image/pictures.h"
#include "picture/frame_scenes.h"
#include "picture/prepare_scenes.h"
#include "picture/scene_source.h"
#include "render/render.h"
#include "support/gltf_builder.h"
#include "support/loading.h"
#include "support/temp_folder.h"
#include "support/threads.h"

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
  int held_whole = 0;  // of the first piece's colour and normal map
};

int count_held_whole(const Scene& scene) {
  const Object& object = scene.passes[0].objects[0];
  const Material& material = *object.material_for(object.model->pieces[0]);
  return std::ranges::count_if(std::array{material.texture, material.normal_map},
                               [](const TexturePtr& map) { return map && map->frames[0]->is_decoded(); });
}

// The oracle: every image is decoded whole.
Scene with_whole_images(Scene scene, LoadContext context) {
  for (const ImageUse& image : scene.images) image.bitmap->decode();
  for (const ImageUse& image : scene.passes[0].objects[0].model->images) image.bitmap->decode();
  drop_damaged_images(scene, context);
  return scene;
}

class PagedTextures : public ::testing::Test {
 protected:
  // Draws `variants` after paging for the first few, and compares with the same drawn from whole images.
  Drawn compare(const std::string& path, std::span<const Variant> announced) {
    Drawn drawn;
    Loading context;
    SceneSource source(path, options, context);
    const auto draw = [&](const Variant& /*variant*/, const Scene& scene) {
      drawn.pictures.push_back(render(scene).color);
      drawn.held_whole = count_held_whole(scene);
    };
    source.prepare_stills(announced, best_simd_level(), context, draw);
    for (const Variant& variant : std::span(variants).subspan(announced.size()))
      draw(variant, source.compose(variant, context)->start());
    drawn.warnings = context.warnings;

    Loading plain;
    SceneSource whole(path, options, plain);
    for (size_t i = 0; i < variants.size(); ++i) {
      const Scene scene = with_whole_images(whole.compose(variants[i], plain)->start(), plain);
      EXPECT_TRUE(drawn.pictures.at(i) == render(scene).color) << "variant " << i;
    }
    EXPECT_EQ(drawn.warnings, plain.warnings);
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

TEST_F(PagedTextures, FeedbackFindsEveryTileForEachFilterWrapAndAlphaMode) {
  int number = 0;
  for (const char* filter : {R"("minFilter":9987)", R"("minFilter":9985)", R"("minFilter":9729)",
                             R"("magFilter":9728)", R"("magFilter":9728,"minFilter":9728)"}) {
    for (const char* wraps : {"", R"(,"wrapS":33071,"wrapT":33648)", R"(,"wrapS":33648,"wrapT":33071)"}) {
      const std::string sampler = std::string("{") + filter + wraps + "}";
      SCOPED_TRACE(sampler);
      const ThreadCount threads(std::array{1, 2, 5, 3}[++number % 4]);
      const Drawn drawn = compare(
          write_model(sampler, std::array{"OPAQUE", "MASK", "BLEND"}[(number + number / 3) % 3]), variants);
      EXPECT_EQ(drawn.held_whole, 0);
    }
  }
}

TEST_F(PagedTextures, OnlyACutOutThatShadesTheGroundIsHeldWhole) {
  options.studio.look = Look::photo;
  variants.pop_back();
  EXPECT_EQ(compare(write_model(), variants).held_whole, 0);
  EXPECT_EQ(compare(write_model("{}", "MASK"), variants).held_whole, 1);
}

TEST_F(PagedTextures, APictureThatWasNotAnnouncedIsStillRight) {
  EXPECT_EQ(compare(write_model(), std::span(variants).first(1)).held_whole, 2);
  EXPECT_EQ(compare(write_model(), {}).held_whole, 2);
}

TEST_F(PagedTextures, ALargePictureGetsWholePyramids) {
  variants = {{ImageSize{200, 200}}};
  data = texture_file(300, 300, ImageFormat::webp);
  const Drawn drawn = compare(write_model(), variants);
  EXPECT_EQ(drawn.held_whole, 0);
}

TEST_F(PagedTextures, ADamagedImageWarnsWhetherItIsDrawnOrNot) {
  const std::string sound = colors;
  for (const bool is_png : {true, false}) {
    colors = is_png ? sound : data;
    std::fill_n(colors.begin() + std::ssize(colors) / 2, 400, '\xff');
    colors[colors.size() / 2 + 400] = '\xd9';
    EXPECT_THAT(compare(write_model(), variants).warnings,
                ElementsAre(HasSubstr("drawn without this texture")));
    Loading undrawn;
    model_at(write_model(), 40, undrawn);
    EXPECT_THAT(undrawn.warnings, ElementsAre(HasSubstr("drawn without this texture")));
  }
}

TEST_F(PagedTextures, APngThatOnlyTheWholeDecoderForgivesIsStillDrawn) {
  --colors[23];  // the header's height, so that the data has a row too many
  const Drawn drawn = compare(write_model(), variants);
  EXPECT_THAT(drawn.warnings, ::testing::IsEmpty());
  EXPECT_EQ(drawn.held_whole, 1);
}

TEST_F(PagedTextures, AMaterialLibraryJudgesAlphaAndNormalsAsBefore) {
  folder.write("colors.png", colors);
  folder.write("bumps.jpg", data);
  folder.write("a.mtl", "newmtl a\nmap_Kd colors.png\nbump bumps.jpg\n");
  const std::string path = folder.write(
      "a.obj", "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nusemtl a\nf 1/1 2/2 3/3\n");
  EXPECT_THAT(compare(path, variants).warnings, ::testing::IsEmpty());
  folder.write("colors.png", colors.substr(0, colors.size() / 2));
  EXPECT_THAT(compare(path, variants).warnings, ElementsAre(HasSubstr("colors.png")));
}

TEST_F(PagedTextures, ASceneFileIsPagedLikeABareModel) {
  write_model();
  folder.write("colors.png", colors);
  variants = {{ImageSize{40, 40}}};
  for (const char* object :
       {R"("mesh": "a.glb")", R"("mesh": "box", "material": {"texture": {"file": "colors.png"}})"}) {
    const std::string scene = std::string(R"({"image": {"antialias": 1}, "objects": [{)") + object + "}]}";
    EXPECT_EQ(compare(folder.write("s.json", scene), variants).held_whole, 0) << object;
  }
}

TEST_F(PagedTextures, ADamagedImageThatASceneNamesIsAnErrorAtItsKey) {
  folder.write("colors.png", colors.substr(0, colors.size() / 2));
  const std::string path = folder.write(
      "s.json", R"({"objects": [{"mesh": "box", "material": {"texture": {"file": "colors.png"}}}]})");
  EXPECT_THAT([&] { compare(path, variants); },
              ::testing::ThrowsMessage<Error>(HasSubstr(
                  "s.json:1:63: /objects/0/material/texture/file: " + folder.path("colors.png") + ": ")));
}

// Returns how many images are held whole after the last frame.
int compare_turntable(const std::string& path, int frame_count) {
  const Sequence turntable{.frames = frame_count, .frames_a_turn = frame_count};
  const Variant variant{ImageSize{24, 24}};
  const SceneOptions options;
  Loading context;
  SceneSource paged(path, options, context);
  SceneSource whole(path, options, context);
  const std::unique_ptr<SceneReader> reader = paged.compose(variant, context);
  const FrameScenes frames(*reader, turntable, 1 << 30, best_simd_level(), context);
  const Scene expected = with_whole_images(whole.compose(variant, context)->start(), context);
  for (int frame = 0; frame < frame_count; ++frame) {
    const Image picture = render(frames.scene(frame, context)).color;
    EXPECT_TRUE(picture == render(turned_scene(expected, 360.0 * frame / frame_count)).color) << frame;
  }
  return count_held_whole(frames.scene(0, context));
}

TEST_F(PagedTextures, NoFrameOfATurntableMakesAnImageDecodeAgain) {
  EXPECT_EQ(compare_turntable(write_model(), 12), 0);  // few enough for a feedback pass
  EXPECT_EQ(compare_turntable(write_model(), 60), 0);
}

TEST_F(PagedTextures, ASequenceDoesNotDecodeTheImagesOfLaterFramesAhead) {
  write_model();
  folder.write("later.glb", layered_glb(colors, data, "{}", "OPAQUE"));
  const std::string path = folder.write("s.json", R"({"image": {"antialias": 1},
    "objects": [{"mesh": {"file": "a.glb"}}],
    "keyframes": {"/objects/0/mesh/file": [[0, "a.glb"], [0.05, "later.glb"]]}})");
  Loading context;
  SceneSource source(path, options, context);
  const std::unique_ptr<SceneReader> reader = source.compose({ImageSize{24, 24}}, context);
  const Sequence sequence{.frames = 3, .plays = true};
  const FrameScenes frames(*reader, sequence, 1 << 30, best_simd_level(), context);
  const Scene first = frames.scene(0, context);
  const Scene later = frames.scene(2, context);
  EXPECT_EQ(count_held_whole(later), 0);
  EXPECT_TRUE(render(later).color == render(first).color);
  EXPECT_EQ(count_held_whole(first), 0);
  EXPECT_EQ(count_held_whole(later), 2);  // decoded by its drawing, so no tiles were kept for it
}

TEST_F(PagedTextures, MapsOfOneSizeAreRightWhetherTheirTilesLieAlikeOrNot) {
  data = texture_file(512, 384, ImageFormat::jpeg);
  EXPECT_EQ(compare(write_model(), variants).held_whole, 0);
  // Now the two take their tiles in another order.
  EXPECT_EQ(compare(write_model("{}", "MASK"), std::span(variants).first(1)).held_whole, 2);
}

TEST_F(PagedTextures, AFallbackImageKeepsItsSize) {
  GltfBuilder file;
  file.floats("VEC3", {0, 0, 0, 1, 0, 0, 0, 1, 0});
  file.floats("VEC2", {0, 0, 1, 0, 0, 1});
  file.view(data.replace(data.size() / 2, 2, "\xff\xd9"));
  file.view(texture_file(700, 600, ImageFormat::webp));
  Loading context;
  const Model model = model_from({"a.glb", file.glb(R"("images":[{"bufferView":2},{"bufferView":3}],
    "textures":[{"source":0,"extensions":{"KHR_texture_basisu":{"source":1}}}],
    "materials":[{"pbrMetallicRoughness":{"baseColorTexture":{"index":0}}}],
    "meshes":[{"primitives":[{"attributes":{"POSITION":0,"TEXCOORD_0":1},"material":0}]}])")},
                                 context);
  EXPECT_THAT(context.warnings, ElementsAre(HasSubstr("trying the texture's other image")));
  EXPECT_EQ(model.pieces[0].material->texture->frames[0]->width(), 700);
}

TEST_F(PagedTextures, AScanWithAStrayGetsItsVertexColoursBackWhenItsTextureIsLost) {
  std::string scan = "mtllib a.mtl\nusemtl a\nvt 0 0\n";
  const auto add_triangle = [&](double x, double y) {
    for (const DVec2 corner : {DVec2(x, y), DVec2(x + 1, y), DVec2(x, y + 1)})
      scan += "v " + std::to_string(corner.x) + " " + std::to_string(corner.y) + " 0 1 0 0\n";
    scan += "f -3/1 -2/1 -1/1\n";
  };
  for (int y = 0; y < 40; ++y) {
    for (int x = 0; x < 40; ++x) add_triangle(x, y);
  }
  add_triangle(1e5, 0);
  folder.write("a.mtl", "newmtl a\nKd 1 1 1\nmap_Kd a.jpg\n");
  const std::string path = folder.write("a.obj", scan);
  const Drawn missing = compare(path, variants);
  folder.write("a.jpg", data.replace(data.size() / 2, 2, "\xff\xd9"));
  const Drawn damaged = compare(path, variants);
  EXPECT_THAT(damaged.warnings, ::testing::Contains(HasSubstr("1 far triangle")));
  EXPECT_TRUE(damaged.pictures == missing.pictures);
}

TEST(Bitmap, SamplesTheSamePixelsWithoutKeepingItsImage) {
  const std::string file = texture_file(301, 290, ImageFormat::png, true);
  const Bitmap bitmap(EncodedImage(FileBytes(file), 0, Limits().texture_pixels));
  EXPECT_TRUE(bitmap.sample_pixels() == Bitmap(decoded(file)).sample_pixels());
  EXPECT_FALSE(bitmap.is_decoded());
}

}  // namespace
}  // namespace rastr::testing
