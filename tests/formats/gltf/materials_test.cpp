#include "image/encode.h"
#include "platform/error.h"
#include "scene/pbr_layers.h"
#include "support/drawing.h"
#include "support/gltf_builder.h"
#include "support/loaded_model.h"
#include "support/loading.h"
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
  EXPECT_EQ(loaded.model.images.size(), 1);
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

TEST(GltfMaterial, ReadsEachLayerWithItsChannels) {
  const LoadedModel loaded("a.glb", material_glb(R"("extensions":{
      "KHR_materials_ior":{"ior":1.7},
      "KHR_materials_specular":{"specularFactor":0.5,"specularTexture":{"index":0},"specularColorFactor":[2,1,0]},
      "KHR_materials_clearcoat":{"clearcoatFactor":0.25,"clearcoatRoughnessFactor":1,"clearcoatRoughnessTexture":{"index":0},
                                 "clearcoatNormalTexture":{"index":0,"scale":3}},
      "KHR_materials_sheen":{"sheenColorFactor":[1,0,0],"sheenRoughnessFactor":0.5,"sheenRoughnessTexture":{"index":0}},
      "KHR_materials_transmission":{"transmissionFactor":1,"transmissionTexture":{"index":0}},
      "KHR_materials_volume":{"thicknessFactor":2,"thicknessTexture":{"index":0},"attenuationDistance":4},
      "KHR_materials_dispersion":{"dispersion":0.5},
      "KHR_materials_iridescence":{"iridescenceFactor":1,"iridescenceThicknessTexture":{"index":0}},
      "KHR_materials_anisotropy":{"anisotropyStrength":0.5,"anisotropyRotation":1.5707963},
      "KHR_materials_diffuse_transmission":{"diffuseTransmissionFactor":1,"diffuseTransmissionTexture":{"index":0}}})"));
  const PbrLayers& layers = *loaded.material().layers;
  EXPECT_THAT((std::vector{layers.ior, layers.specular_strength.value, layers.clearcoat.value,
                           layers.clearcoat_normal.value, layers.thickness.value, layers.attenuation_distance,
                           layers.dispersion, layers.iridescence_ior, layers.iridescence_least_thickness,
                           layers.iridescence_thickness.value}),
              ElementsAre(1.7F, 0.5F, 0.25F, 3, 2, 4, 0.5F, 1.3F, 100, 400));
  EXPECT_NEAR(linear_from_srgb(layers.specular_tint.color.r), 2, 1e-5);
  EXPECT_NEAR(layers.anisotropy_degrees, 90, 1e-4);
  EXPECT_THAT(
      (std::vector{layers.specular_strength.map->channel, layers.clearcoat_roughness.map->channel,
                   layers.sheen_roughness.map->channel, layers.transmission.map->channel,
                   layers.thickness.map->channel, layers.iridescence_thickness.map->channel,
                   layers.diffuse_transmission.map->channel}),
      ElementsAre(Channel::a, Channel::g, Channel::a, Channel::r, Channel::g, Channel::g, Channel::a));
}

TEST(GltfMaterial, HasNoLayersWhenItsExtensionsChangeNothing) {
  const LoadedModel loaded("a.glb",
                           material_glb(R"("extensions":{"KHR_materials_ior":{},"KHR_materials_specular":{},
      "KHR_materials_clearcoat":{"clearcoatTexture":{"index":0}},"KHR_materials_volume":{"thicknessFactor":1}})"));
  EXPECT_EQ(loaded.material().layers, nullptr);
}

// Its one triangle from the front, on a transparent background.
double drawn_alpha(const std::string& material, Rgba8 texel) {
  const LoadedModel loaded("a.glb", material_glb(material, "", png_of({texel})));
  Scene scene = scene_of(
      R"({"image": {"width": 8, "height": 8}, "camera": {"view": "front"}, "objects": [{"mesh": {"shape": "box"}}]})");
  scene.passes[0].objects[0].model = std::make_shared<const Model>(loaded.model);
  return Drawing(scene).at(2, 2).a;
}

TEST(GltfMaterial, KeepsTheMeaningOfItsAlphaModeUnderTransmission) {
  const auto alpha = [](const std::string& mode, uint8_t opacity) {
    return drawn_alpha(R"("alphaMode":")" + mode +
                           R"(","pbrMetallicRoughness":{"metallicFactor":0,"baseColorTexture":{"index":0}},
        "extensions":{"KHR_materials_transmission":{"transmissionFactor":0.1}})",
                       {255, 255, 255, opacity});
  };
  EXPECT_NEAR(alpha("OPAQUE", 100), 0.9, 0.02);
  EXPECT_EQ(alpha("MASK", 100), 0);
  EXPECT_NEAR(alpha("MASK", 200), 0.9, 0.02);
  EXPECT_NEAR(alpha("BLEND", 100), 0.9 * 100 / 255, 0.02);
}

TEST(GltfMaterial, TransmitsNothingWhereAMapSaysMetal) {
  const std::string glass = R"("pbrMetallicRoughness":{"metallicRoughnessTexture":{"index":0}},
      "extensions":{"KHR_materials_transmission":{"transmissionFactor":1}})";
  EXPECT_EQ(drawn_alpha(glass, {0, 0, 255, 255}), 1);
  EXPECT_LT(drawn_alpha(glass, {0, 0, 0, 255}), 0.1);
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

TEST(GltfMaterial, GivesTexturesThatShareAMissingImageTheirOwnFallbacks) {
  const LoadedModel loaded("a.glb",
                           material_glb(base_texture + R"(,"normalTexture":{"index":1})",
                                        R"("images":[{"bufferView":0},{"uri":"lost.webp"},{"uri":"lost.png"}],
         "textures":[{"source":2,"extensions":{"EXT_texture_webp":{"source":1}}},
                     {"source":0,"extensions":{"EXT_texture_webp":{"source":1}}}])"));
  EXPECT_EQ(loaded.material().texture, nullptr);
  ASSERT_NE(loaded.material().normal_map, nullptr);
  EXPECT_EQ(image_of(loaded.material().normal_map).at(0, 0), pure_red);
}

TEST(GltfMaterial, RefusesAFallbackThatDoesNotExistOnlyIfItIsNeeded) {
  const auto after = [](const std::string& first) {
    return material_glb(
        base_texture,
        R"("textures":[{"source":7,"extensions":{"EXT_texture_webp":{"source":)" + first + "}}}]");
  };
  EXPECT_THAT(LoadedModel("a.glb", after("0")).context.warnings, IsEmpty());
  EXPECT_THROW(LoadedModel("a.glb", after("1")), Error);
}

TEST(GltfMaterial, TriesTheOtherImageAfterOneThatIsOverTheLimit) {
  Limits limits;
  limits.image_pixels.max = 1;
  const std::string textures = R"("textures":[{"source":1,"extensions":{"EXT_texture_webp":{"source":0}}}])";
  const LoadedModel loaded("a.glb", material_glb(base_texture, textures, png_of({pure_red, pure_red})),
                           limits);
  EXPECT_THAT(loaded.context.warnings,
              ElementsAre(HasSubstr("trying the texture's other image"), HasSubstr("is missing")));
}

TEST(GltfMaterial, DoesNotReadTheFactorOfAMissingEmissiveMap) {
  const LoadedModel loaded("a.glb",
                           material_glb(R"("emissiveTexture":{"index":0},"emissiveFactor":[1,1,1,1])",
                                        R"("textures":[{"source":1}])"));
  EXPECT_EQ(loaded.material().emissive, Material().emissive);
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
    Loading context;
    return model_from({.path = "a.glb", .bytes = file, .selection = {.variant = variant}}, context)
        .pieces[0]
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
  limits.texture_pixels.max = 1;
  EXPECT_EQ(image_of(LoadedModel(folder.path("a.glb"), file, limits).material().texture).width, 1);
}

}  // namespace
}  // namespace rastr::testing
