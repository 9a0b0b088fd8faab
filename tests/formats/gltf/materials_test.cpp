#include "image/encode.h"
#include "platform/error.h"
#include "support/gltf_builder.h"
#include "support/loaded_model.h"
#include "support/temp_folder.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

constexpr Rgba8 pure_red{255, 0, 0, 255};

// Texture 0 shows `image`, unless `members` says otherwise. Set n of its UVs is (n, 1) throughout.
std::string material_glb(const std::string& material, const std::string& members = "",
                         const std::string& image = png_of({pure_red})) {
  GltfBuilder file;
  file.view(image);
  file.floats("VEC3", {0, 0, 0, 1, 0, 0, 0, 1, 0});
  for (const float set : {0.0F, 1.0F, 2.0F}) file.floats("VEC2", {set, 1, set, 1, set, 1});
  return file.glb(R"("meshes":[{"primitives":[{"material":0,
      "attributes":{"POSITION":0,"TEXCOORD_0":1,"TEXCOORD_1":2,"TEXCOORD_2":3}}]}],
      "images":[{"bufferView":0},{"uri":"unused.png"}],"textures":[{"source":0}],"materials":[{)" +
                  material + "}]" + (members.empty() ? "" : "," + members));
}

const std::string base_texture = R"("pbrMetallicRoughness":{"baseColorTexture":{"index":0}})";

TEST(GltfMaterial, EncodesLinearFactorsAndWiresTheMaps) {
  const LoadedModel loaded("a.glb", material_glb(R"("alphaMode":"MASK","alphaCutoff":0.25,
      "pbrMetallicRoughness":{"baseColorFactor":[0.5,0,1,0.5],"roughnessFactor":0.3,
        "baseColorTexture":{"index":0},"metallicRoughnessTexture":{"index":0}},
      "emissiveFactor":[0,0.5,0],"normalTexture":{"index":0,"scale":2},"occlusionTexture":{"index":0,"strength":0.5},
      "extensions":{"KHR_materials_emissive_strength":{"emissiveStrength":4}})"));
  const Material& material = loaded.material();
  constexpr float half_encoded = 0.735357F;  // 1.055 x 0.5^(1 / 2.4) - 0.055
  EXPECT_EQ(material.shading, Shading::pbr);
  EXPECT_THAT(material.color, is_near(Color(half_encoded, 0, 1, 0.5)));
  EXPECT_THAT(material.emissive, is_near(Color(0, half_encoded, 0, 1)));
  EXPECT_EQ(material.emissive_strength, 4);
  EXPECT_EQ(std::pair(material.alpha_mode, material.alpha_cutoff), std::pair(AlphaMode::mask, 0.25F));
  EXPECT_EQ(std::pair(material.roughness, material.metalness), std::pair(0.3F, 1.0F));
  EXPECT_EQ(std::pair(material.normal_scale, material.occlusion_strength), std::pair(2.0F, 0.5F));
  EXPECT_EQ(image_of(material.texture).at(0, 0), pure_red);
  EXPECT_EQ(&image_of(material.normal_map), &image_of(material.roughness_map));
  EXPECT_EQ(material.roughness_map->channel, Channel::g);
  EXPECT_EQ(material.metalness_map->channel, Channel::b);
  EXPECT_EQ(loaded.context.texture_pixels, 1);
  EXPECT_THAT(loaded.context.warnings, IsEmpty()) << "the unused image is not looked for";
}

TEST(GltfMaterial, FollowsTheSampler) {
  const LoadedModel loaded("a.glb", material_glb(base_texture, R"("textures":[{"source":0,"sampler":0}],
      "samplers":[{"magFilter":9728,"minFilter":9728,"wrapS":33071,"wrapT":33648}])"));
  const Texture& texture = *loaded.material().texture;
  EXPECT_EQ(texture.filter, Filter::nearest);
  EXPECT_EQ(std::pair(texture.wrap_u, texture.wrap_v), std::pair(Wrap::clamp, Wrap::mirror));
}

TEST(GltfMaterial, TransformsTexturesInTheFilesOwnCoordinates) {
  const LoadedModel loaded(
      "a.glb", material_glb(R"("pbrMetallicRoughness":{"baseColorTexture":{"index":0,"extensions":{
      "KHR_texture_transform":{"offset":[0,1],"rotation":1.57079632679,"scale":[0.5,0.25],"texCoord":1}}}})"));
  // The file's (1, 1) scales to (0.5, 0.25), turns to (0.25, -0.5) and moves to (0.25, 0.5); its (0, 0) to
  // (0, 1).
  const Texture& texture = *loaded.material().texture;
  EXPECT_THAT(transform_point(texture.transform, {1, 0, 0}), is_near(DVec3(0.25, 0.5, 0)));
  EXPECT_THAT(transform_point(texture.transform, {0, 1, 0}), is_near(DVec3(0, 0, 0)));
  EXPECT_EQ(texture.uv_set, 1);
  EXPECT_EQ(loaded.mesh().second_uvs.at(0), Vec2(1, 0));
}

TEST(GltfMaterial, BringsInALaterUvSet) {
  const LoadedModel loaded("a.glb",
                           material_glb(base_texture + R"(,"occlusionTexture":{"index":0,"texCoord":2})"));
  EXPECT_EQ(loaded.material().occlusion_map->uv_set, 1);
  EXPECT_EQ(loaded.mesh().second_uvs.at(0), Vec2(2, 0));
  EXPECT_EQ(loaded.mesh().uvs.at(0), Vec2(0, 0));
}

TEST(GltfMaterial, ReadsUnlitAndWebp) {
  const LoadedModel loaded(
      "a.glb",
      material_glb(
          base_texture + R"(,"extensions":{"KHR_materials_unlit":{}})",
          R"("extensionsRequired":["EXT_texture_webp"],"textures":[{"extensions":{"EXT_texture_webp":{"source":0}}}])",
          encode_image(Image(1, 1, pure_red), {ImageFormat::webp})));
  EXPECT_EQ(loaded.material().shading, Shading::unlit);
  EXPECT_EQ(image_of(loaded.material().texture).at(0, 0), pure_red);
}

TEST(GltfMaterial, TurnsSpecularGlossinessIntoMetallicRoughness) {
  const auto converted = [](const std::string& members) {
    return LoadedModel("a.glb", material_glb(R"("extensions":{"KHR_materials_pbrSpecularGlossiness":{)" +
                                             members + "}}"))
        .material();
  };
  const Material plastic =
      converted(R"("diffuseFactor":[0,1,0,1],"specularFactor":[0.04,0.04,0.04],"glossinessFactor":0.75)");
  EXPECT_THAT(plastic.color, is_near(Color(0, 1, 0, 1), 1e-3));
  EXPECT_NEAR(plastic.metalness, 0, 1e-3);
  EXPECT_EQ(plastic.roughness, 0.25F);

  const Material metal = converted(R"("diffuseFactor":[0,0,0,1],"specularGlossinessTexture":{"index":0})");
  EXPECT_EQ(image_of(metal.texture).at(0, 0), pure_red);
  EXPECT_EQ(image_of(metal.metalness_map).at(0, 0).b, 255);
  EXPECT_EQ(image_of(metal.roughness_map).at(0, 0).g, 0);
}

TEST(GltfMaterial, BlendsGlass) {
  const std::string glass =
      R"("pbrMetallicRoughness":{"metallicFactor":0},"extensions":{"KHR_materials_transmission":{"transmissionFactor":1)";
  const LoadedModel plain("a.glb", material_glb(glass + "}}"));
  EXPECT_EQ(plain.material().alpha_mode, AlphaMode::blend);
  EXPECT_EQ(plain.material().color.a, 0.25F);
  const LoadedModel mapped("a.glb", material_glb(glass + R"(,"transmissionTexture":{"index":0}}})", "",
                                                 png_of({pure_red, {0, 0, 0, 255}})));
  EXPECT_EQ(image_of(mapped.material().opacity_map).at(0, 0).r, 64);
  EXPECT_EQ(image_of(mapped.material().opacity_map).at(1, 0).r, 255);
}

TEST(GltfMaterial, KeepsTheMeaningOfItsAlphaModeUnderTransmission) {
  const auto alphas = [](const std::string& mode) {
    const LoadedModel loaded("a.glb", material_glb(R"("alphaMode":")" + mode + R"(",
        "pbrMetallicRoughness":{"metallicFactor":0,"baseColorTexture":{"index":0}},
        "extensions":{"KHR_materials_transmission":{"transmissionFactor":0.5}})",
                                                   "", png_of({{9, 9, 9, 100}, {9, 9, 9, 200}})));
    const Image& image = image_of(loaded.material().texture);
    return std::pair<int, int>(image.at(0, 0).a, image.at(1, 0).a);
  };
  EXPECT_EQ(alphas("OPAQUE"), std::pair(255, 255));
  EXPECT_EQ(alphas("MASK"), std::pair(0, 255));
  EXPECT_EQ(alphas("BLEND"), std::pair(100, 200));
}

TEST(GltfMaterial, TransmitsNothingWhereAMapSaysMetal) {
  const LoadedModel loaded("a.glb",
                           material_glb(R"("pbrMetallicRoughness":{"metallicRoughnessTexture":{"index":0}},
      "extensions":{"KHR_materials_transmission":{"transmissionFactor":1}})",
                                        "", png_of({{0, 0, 255, 255}, {0, 0, 0, 255}})));
  EXPECT_EQ(image_of(loaded.material().opacity_map).at(0, 0).r, 255);
  EXPECT_EQ(image_of(loaded.material().opacity_map).at(1, 0).r, 64);
}

TEST(GltfMaterial, HasANameAndOneSideUnlessItSaysOtherwise) {
  const Material plain = LoadedModel("a.glb", material_glb(R"("name":"oak")")).material();
  EXPECT_EQ(plain.name, "oak");
  EXPECT_TRUE(plain.single_sided);
  EXPECT_TRUE(LoadedModel("a.glb", material_glb(R"("doubleSided":false)")).material().single_sided);
  EXPECT_FALSE(LoadedModel("a.glb", material_glb(R"("doubleSided":true,"name":7)")).material().single_sided);
}

TEST(GltfMaterial, PrefersThePlainImageAndFallsBackFromABrokenOne) {
  const auto with_sources = [](const std::string& plain, const std::string& extension, int source) {
    return LoadedModel(
        "a.glb", material_glb(base_texture, R"("textures":[{)" + plain + R"("extensions":{")" + extension +
                                                R"(":{"source":)" + std::to_string(source) + "}}}]"));
  };
  for (const char* extension : {"KHR_texture_basisu", "EXT_texture_avif", "MSFT_texture_dds"}) {
    EXPECT_EQ(image_of(with_sources("", extension, 0).material().texture).at(0, 0), pure_red);
    EXPECT_THAT(with_sources(R"("source":0,)", extension, 1).context.warnings, IsEmpty());
  }
  for (const LoadedModel& loaded : {with_sources(R"("source":0,)", "EXT_texture_webp", 1),
                                    with_sources(R"("source":1,)", "KHR_texture_basisu", 0)}) {
    EXPECT_EQ(image_of(loaded.material().texture).at(0, 0), pure_red);
    EXPECT_THAT(loaded.context.warnings,
                ElementsAre(HasSubstr("is missing; trying the texture's other image")));
  }
}

TEST(GltfMaterial, WarnsOfWhatIsIgnoredAndCouldShow) {
  const auto warnings = [](const std::string& material, const std::string& members) {
    return LoadedModel("a.glb", material_glb(material, members)).context.warnings;
  };
  EXPECT_THAT(warnings("", R"("extensionsUsed":["KHR_xmp_json_ld","KHR_texture_transform","ACME_fur"],
                              "extensionsRequired":["KHR_node_selectability"])"),
              ElementsAre(HasSubstr("uses the extension ACME_fur")));
  EXPECT_THAT(warnings(R"("extensions":{"ACME_materials_fur":{}})", ""),
              ElementsAre(HasSubstr("ACME_materials_fur")));
  EXPECT_THAT(
      warnings(base_texture +
                   R"(,"normalTexture":{"index":0,"texCoord":1},"occlusionTexture":{"index":0,"texCoord":2})",
               ""),
      ElementsAre(HasSubstr("/materials/0: uses more than two UV sets")));
}

TEST(GltfMaterial, ComesFromTheChosenVariant) {
  const std::string file = material_glb("", R"("materials":[{"name":"plain"},{"name":"red"}],
      "extensions":{"KHR_materials_variants":{"variants":[{"name":"same"},{"name":"ruby"}]}},
      "meshes":[{"primitives":[{"material":0,"attributes":{"POSITION":0},
        "extensions":{"KHR_materials_variants":{"mappings":[{"material":1,"variants":[1]}]}}}]}])");
  const auto material_for = [&](const std::optional<std::string>& variant) {
    LoadContext context;
    return read_model({.path = "a.glb", .bytes = file, .selection = {.variant = variant}}, context)
        .parts[0]
        .material->name;
  };
  EXPECT_EQ(material_for(std::nullopt), "plain");
  EXPECT_EQ(material_for("same"), "plain");
  EXPECT_EQ(material_for("ruby"), "red");
  EXPECT_EQ(material_for("1"), "red");
  EXPECT_THAT([&] { material_for("jade"); },
              ::testing::ThrowsMessage<Error>(HasSubstr(R"(no variant "jade": it has 0 "same", 1 "ruby")")));
}

TEST(GltfMaterial, DrawsTheGeometryWhenATextureIsLost) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {R"("extensionsRequired":["ACME_texture_zip"],"textures":[{"extensions":{"ACME_texture_zip":{"source":0}}}])",
       "ACME_texture_zip"},
      {R"("images":[{"uri":"gone.png"}])", "\"gone.png\" is missing"},
      {R"("images":[{"uri":"data:image/png;base64,AAAA"}])", "a.glb: /images/0"},
      {R"("images":[{"bufferView":99}])", "a.glb: /images/0"}};
  for (const auto& [members, warning] : cases) {
    const LoadedModel loaded("a.glb", material_glb(base_texture, members));
    EXPECT_EQ(loaded.material().texture, nullptr);
    EXPECT_THAT(loaded.context.warnings, ElementsAre(HasSubstr(warning)));
  }
}

TEST(GltfMaterial, FindsImageFilesAndCountsTheirPixels) {
  const TempFolder folder;
  folder.write("maps/Red One.png", png_of({pure_red, pure_red}));
  const std::string file = material_glb(base_texture, R"("images":[{"uri":"maps\\red%20one.PNG"}])");
  EXPECT_EQ(image_of(LoadedModel(folder.path("a.glb"), file).material().texture).width, 2);
  Limits limits;
  limits.texture_pixels.most = 1;
  EXPECT_EQ(image_of(LoadedModel(folder.path("a.glb"), file, limits).material().texture).width, 1);
}

}  // namespace
}  // namespace rastr::testing
