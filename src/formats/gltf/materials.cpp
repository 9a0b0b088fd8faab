#include "formats/gltf/materials.h"

#include "formats/gltf/glossiness.h"
#include "formats/gltf/textures.h"
#include "formats/model/baking.h"
#include "formats/model/material_recipe.h"

namespace rastr::gltf {
namespace {

bool is_unlit(Value source) {
  return static_cast<bool>(source.extension("KHR_materials_unlit"));
}

// A value that is neither true nor false is taken the safe way, which hides nothing.
bool is_double_sided(Value source) {
  const Value sided = source["doubleSided"];
  return sided && (!sided.is_flag() || sided.flag(false));
}

bool uses_tangents(Value source) {
  return !is_unlit(source) && (source["normalTexture"] || source.extension("KHR_materials_anisotropy") ||
                               source.extension("KHR_materials_clearcoat"));
}

// Linear colours.
Vec4 rgba_factor(Value numbers) {
  return {glm::clamp(numbers.vector(DVec4(1)), 0.0, 1.0)};
}

Vec3 rgb_factor(Value numbers, double otherwise) {
  return {glm::clamp(numbers.vector(DVec3(otherwise)), 0.0, 1.0)};
}

// KHR_materials_pbrSpecularGlossiness. The colours are linear, and the specular one's alpha is the
// glossiness.
struct Glossiness {
  Vec4 diffuse;
  Vec4 specular;
  TexturePtr map;
};

std::shared_ptr<Texture> with_frame(const Texture& texture, const BitmapPtr& frame, Channel channel) {
  auto made = std::make_shared<Texture>(texture);
  made->frames = {frame};
  made->channel = channel;
  return made;
}

void convert_glossiness(Material& material, const Glossiness& source, RecipeImages& images) {
  const Vec4 diffuse = source.diffuse;
  const Vec4 specular = source.specular;
  const TexturePtr map = images.texture(source.map);
  if (!map) {
    const bool by_factors = material.shading == Shading::pbr && !source.map;
    const Metallic metallic =
        by_factors ? metallic_from_specular(diffuse, Vec3(specular)) : Metallic{diffuse, 0};
    material.color = srgb_from_linear(metallic.color);
    material.metalness = metallic.metalness;
    material.roughness = by_factors ? 1 - specular.a : 1;
    return;
  }
  const Bitmap* specular_map = map->frames[0].get();
  const Bitmap* diffuse_map = material.texture ? material.texture->frames[0].get() : nullptr;
  const auto metallic_at = [&](DVec2 place) {
    return metallic_from_specular(
        diffuse_map != nullptr ? diffuse * linear_texel(*diffuse_map, place) : diffuse,
        Vec3(specular * linear_texel(*specular_map, place)));
  };
  const std::vector factors{diffuse.r,  diffuse.g,  diffuse.b,  diffuse.a,
                            specular.r, specular.g, specular.b, specular.a};
  const Texture& mapping = material.texture ? *material.texture : *map;
  const BitmapPtr colors = images.bake({0, diffuse_map, specular_map, factors}, *mapping.frames[0],
                                       [&](DVec2 place) { return encoded_texel(metallic_at(place).color); });
  const BitmapPtr finish =
      images.bake({1, diffuse_map, specular_map, factors}, *specular_map, [&](DVec2 place) {
        const float roughness = 1 - specular.a * linear_texel(*specular_map, place).a;
        return Rgba8{0, data_byte(roughness), data_byte(metallic_at(place).metalness), 255};
      });
  material.texture = with_frame(mapping, colors, Channel::r);
  material.roughness = material.metalness = 1;
  material.roughness_map = with_frame(*map, finish, Channel::g);
  material.metalness_map = with_frame(*map, finish, Channel::b);
}

// The draft's maps hold handles.
Material make_material(const Material& draft, const std::optional<Glossiness>& glossiness,
                       RecipeImages& images) {
  Material material = images.material(draft);
  // Exporters set a factor to 1 and let its map decide. Without the map, that would make the whole surface
  // metal, or make it glow.
  if (draft.metalness_map && !material.metalness_map) material.metalness = 0;
  if (draft.emissive_map && !material.emissive_map) material.emissive = Material().emissive;
  if (glossiness) convert_glossiness(material, *glossiness, images);
  return material;
}

class MaterialReader {
 public:
  MaterialReader(Storage& storage, const std::string& path, LoadContext context)
      : images_(storage, path, context), path_(path), context_(context) {}

  Surface read(Value source) {
    textures_.clear();
    Material material;
    std::optional<Glossiness> finish;
    material.name = source.name();
    material.shading = is_unlit(source) ? Shading::unlit : Shading::pbr;
    material.single_sided = !is_double_sided(source);
    if (source["alphaMode"].text() == "MASK") material.alpha_mode = AlphaMode::mask;
    if (source["alphaMode"].text() == "BLEND") material.alpha_mode = AlphaMode::blend;
    material.alpha_cutoff = source["alphaCutoff"].clamped(0.5, 0, 2);
    if (const Value glossiness = source.extension("KHR_materials_pbrSpecularGlossiness")) {
      material.texture = texture(glossiness["diffuseTexture"]);
      const Vec4 specular(rgb_factor(glossiness["specularFactor"], 1),
                          glossiness["glossinessFactor"].clamped(1, 0, 1));
      finish = {rgba_factor(glossiness["diffuseFactor"]), specular,
                is_unlit(source) ? nullptr : texture(glossiness["specularGlossinessTexture"])};
    } else {
      set_metallic_roughness(material, source["pbrMetallicRoughness"]);
    }
    if (material.shading == Shading::pbr) {
      set_details(material, source);
      const PbrLayers layers =
          read_layers(source, [&](Value info, Channel channel) { return texture(info, channel); });
      if (layers.has_effect()) material.layers = std::make_shared<const PbrLayers>(layers);
    }
    const std::array<int, 2> uv_sets = assign_uv_sets(source);
    const auto make = [material, finish](RecipeImages& images) {
      return make_material(material, finish, images);
    };
    return {material_from({make}, context_), uv_sets, uses_tangents(source)};
  }

 private:
  // For a textureInfo. Its frame is null if the image did not open.
  TexturePtr texture(Value info, Channel channel = Channel::r) {
    const std::optional<TextureUse> use = texture_use(info);
    if (!use) return nullptr;
    return textures_.emplace_back(with_frame(use->texture, images_.open(use->source), channel));
  }

  // A mesh holds two sets. They are the file's first two, unless the material needs later ones. This returns
  // them, and turns each texture's number in the file into 0 or 1.
  std::array<int, 2> assign_uv_sets(Value source) {
    std::set<int> sets;
    for (size_t i = 0; i < textures_.size() && sets.size() < 2; ++i) sets.insert(textures_[i]->uv_set);
    for (int set = 0; sets.size() < 2; ++set) sets.insert(set);
    const std::array chosen{*sets.begin(), *sets.rbegin()};
    for (const std::shared_ptr<Texture>& map : textures_) {
      if (!sets.contains(map->uv_set)) {
        warn(context_, path_,
             source.place().key + ": uses more than two UV sets; drawn with TEXCOORD_" +
                 std::to_string(chosen[0]) + " in place of TEXCOORD_" + std::to_string(map->uv_set));
      }
      map->uv_set = map->uv_set == chosen[1] ? 1 : 0;
    }
    return chosen;
  }

  void set_metallic_roughness(Material& material, Value source) {
    material.texture = texture(source["baseColorTexture"]);
    material.color = srgb_from_linear(rgba_factor(source["baseColorFactor"]));
    material.roughness = source["roughnessFactor"].clamped(1, 0, 1);
    material.metalness = source["metallicFactor"].clamped(1, 0, 1);
    if (material.shading == Shading::unlit) return;
    material.roughness_map = texture(source["metallicRoughnessTexture"], Channel::g);
    material.metalness_map = texture(source["metallicRoughnessTexture"], Channel::b);
  }

  void set_details(Material& material, Value source) {
    constexpr double max_strength = 1e6;
    material.emissive_map = texture(source["emissiveTexture"]);
    if ((material.emissive_map && material.emissive_map->frames[0]) || !source["emissiveTexture"]["index"]) {
      material.emissive = srgb_from_linear(Vec4(rgb_factor(source["emissiveFactor"], 0), 1));
    }
    const Value strength = source.extension("KHR_materials_emissive_strength");
    material.emissive_strength = strength["emissiveStrength"].clamped(1, 0, max_strength);
    material.normal_map = texture(source["normalTexture"]);
    material.normal_scale = source["normalTexture"]["scale"].clamped(1, -max_strength, max_strength);
    material.occlusion_map = texture(source["occlusionTexture"]);
    material.occlusion_strength = source["occlusionTexture"]["strength"].clamped(1, 0, 1);
  }

  TextureImages images_;
  const std::string& path_;
  LoadContext context_;
  std::vector<std::shared_ptr<Texture>> textures_;  // of the material that is being read
};

}  // namespace

std::map<int, Surface> read_materials(Value root, const std::set<int>& wanted, Storage& storage,
                                      const std::string& path, LoadContext context) {
  MaterialReader reader(storage, path, context);
  std::map<int, Surface> surfaces;
  for (const int index : wanted) surfaces[index] = reader.read(root["materials"].item(index));
  return surfaces;
}

}  // namespace rastr::gltf
