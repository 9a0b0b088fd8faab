#include "formats/gltf/materials.h"

#include <algorithm>
#include <tuple>

#include "formats/gltf/glossiness.h"
#include "formats/gltf/textures.h"
#include "formats/model/baking.h"

namespace rastr::gltf {
namespace {

// Glass is drawn blended, and keeps a quarter of its opacity so that it can be seen.
constexpr float glass_clearness = 0.75F;

using OptionalUse = std::optional<TextureUse>;

struct TextureSlots {
  OptionalUse color, metallic_roughness, specular_glossiness, emissive, normal, occlusion, transmission;

  auto all() const {
    return std::array{&color,  &metallic_roughness, &specular_glossiness, &emissive,
                      &normal, &occlusion,          &transmission};
  }
};

Extension glossiness_of(const tinygltf::Material& source) {
  return {source.extensions, "KHR_materials_pbrSpecularGlossiness"};
}

Extension transmission_of(const tinygltf::Material& source) {
  return {source.extensions, "KHR_materials_transmission"};
}

bool is_unlit(const tinygltf::Material& source) {
  return source.extensions.contains("KHR_materials_unlit");
}

float bounded(double value, double most = 1) {
  return static_cast<float>(std::clamp(value, 0.0, most));
}

Vec4 factor_of(const std::vector<double>& numbers) {
  Vec4 factor(1);
  for (size_t i = 0; i < numbers.size(); ++i) factor[static_cast<int>(i)] = bounded(numbers[i]);
  return factor;
}

Vec4 factor_of(const Extension& numbers) {
  return factor_of({numbers[0].number(1), numbers[1].number(1), numbers[2].number(1), numbers[3].number(1)});
}

TextureSlots texture_slots(const tinygltf::Model& model, const tinygltf::Material& source) {
  const auto core = [&](const auto& info) {
    return texture_use(model, info.index, info.texCoord, Extension(info.extensions, "KHR_texture_transform"));
  };
  const auto extended = [&](const Extension& info) {
    return texture_use(model, info["index"].index(), info["texCoord"].index(0),
                       info["extensions"]["KHR_texture_transform"]);
  };
  const Extension glossiness = glossiness_of(source);
  TextureSlots slots;
  slots.color = glossiness ? extended(glossiness["diffuseTexture"])
                           : core(source.pbrMetallicRoughness.baseColorTexture);
  if (is_unlit(source)) return slots;
  if (!glossiness) slots.metallic_roughness = core(source.pbrMetallicRoughness.metallicRoughnessTexture);
  slots.specular_glossiness = extended(glossiness["specularGlossinessTexture"]);
  slots.emissive = core(source.emissiveTexture);
  slots.normal = core(source.normalTexture);
  slots.occlusion = core(source.occlusionTexture);
  slots.transmission = extended(transmission_of(source)["transmissionTexture"]);
  return slots;
}

// A mesh holds two sets. They are the file's first two, unless the material needs later ones.
std::array<int, 2> choose_uv_sets(const TextureSlots& slots) {
  std::vector<int> sets;
  const auto add = [&](int set) {
    if (sets.size() < 2 && std::find(sets.begin(), sets.end(), set) == sets.end()) sets.push_back(set);
  };
  for (const OptionalUse* slot : slots.all()) {
    if (*slot) add((*slot)->uv_set);
  }
  add(0);
  add(1);
  return {std::min(sets[0], sets[1]), std::max(sets[0], sets[1])};
}

class MaterialReader {
 public:
  MaterialReader(std::map<int, BitmapPtr> images, LoadContext& context)
      : images_(std::move(images)), context_(context) {}

  Surface read(const tinygltf::Material& source, const TextureSlots& slots) {
    uv_sets_ = choose_uv_sets(slots);
    Material material;
    material.shading = is_unlit(source) ? Shading::unlit : Shading::pbr;
    if (source.alphaMode == "MASK") material.alpha_mode = AlphaMode::mask;
    if (source.alphaMode == "BLEND") material.alpha_mode = AlphaMode::blend;
    material.alpha_cutoff = bounded(source.alphaCutoff, 2);
    material.texture = texture(slots.color);
    if (const Extension glossiness = glossiness_of(source)) {
      set_specular_glossiness(material, glossiness, slots);
    } else {
      set_metallic_roughness(material, source.pbrMetallicRoughness, slots);
    }
    if (material.shading == Shading::pbr) {
      set_details(material, source, slots);
      set_transmission(material, bounded(transmission_of(source)["transmissionFactor"].number(0)), slots);
    }
    return {std::make_shared<const Material>(std::move(material)), uv_sets_};
  }

 private:
  BitmapPtr bitmap(const OptionalUse& use) const { return use ? images_.at(use->image) : nullptr; }

  TexturePtr texture(const OptionalUse& use, const BitmapPtr& frame, Channel channel = Channel::r) const {
    if (!use || !frame) return nullptr;
    Texture made = use->texture;
    made.frames = {frame};
    made.channel = channel;
    made.uv_set = use->uv_set == uv_sets_[1] ? 1 : 0;
    return std::make_shared<const Texture>(std::move(made));
  }

  TexturePtr texture(const OptionalUse& use, Channel channel = Channel::r) const {
    return texture(use, bitmap(use), channel);
  }

  void set_metallic_roughness(Material& material, const tinygltf::PbrMetallicRoughness& source,
                              const TextureSlots& slots) const {
    material.color = srgb_from_linear(factor_of(source.baseColorFactor));
    material.roughness = bounded(source.roughnessFactor);
    material.roughness_map = texture(slots.metallic_roughness, Channel::g);
    material.metalness = bounded(source.metallicFactor);
    material.metalness_map = texture(slots.metallic_roughness, Channel::b);
    // The factor is 1 wherever a map decides. With that map lost, little of the model would really be metal.
    if (slots.metallic_roughness && !material.metalness_map) material.metalness = 0;
  }

  void set_specular_glossiness(Material& material, const Extension& source, const TextureSlots& slots) {
    const Vec4 diffuse = factor_of(source["diffuseFactor"]);
    const Vec4 specular(Vec3(factor_of(source["specularFactor"])),
                        bounded(source["glossinessFactor"].number(1)));
    const BitmapPtr specular_map = bitmap(slots.specular_glossiness);
    if (!specular_map) {
      const bool by_factors = material.shading == Shading::pbr && !slots.specular_glossiness;
      const Metallic metallic =
          by_factors ? metallic_from_specular(diffuse, Vec3(specular)) : Metallic{diffuse, 0};
      material.color = srgb_from_linear(metallic.color);
      material.metalness = metallic.metalness;
      material.roughness = by_factors ? 1 - specular.a : 1;
      return;
    }
    const BitmapPtr diffuse_map = bitmap(slots.color);
    const auto metallic_at = [&](DVec2 place) {
      return metallic_from_specular(diffuse_map ? diffuse * linear_texel(*diffuse_map, place) : diffuse,
                                    Vec3(specular * linear_texel(*specular_map, place)));
    };
    const BakeInputs inputs{
        diffuse_map.get(),
        specular_map.get(),
        {diffuse.r, diffuse.g, diffuse.b, diffuse.a, specular.r, specular.g, specular.b, specular.a}};
    const BitmapPtr colors = bake(Baked::color, inputs, diffuse_map ? *diffuse_map : *specular_map,
                                  [&](DVec2 place) { return encoded_texel(metallic_at(place).color); });
    const BitmapPtr finish = bake(Baked::metallic_roughness, inputs, *specular_map, [&](DVec2 place) {
      const float roughness = 1 - specular.a * linear_texel(*specular_map, place).a;
      return Rgba8{0, data_byte(roughness), data_byte(metallic_at(place).metalness), 255};
    });
    material.texture = texture(diffuse_map ? slots.color : slots.specular_glossiness, colors);
    material.roughness = material.metalness = 1;
    material.roughness_map = texture(slots.specular_glossiness, finish, Channel::g);
    material.metalness_map = texture(slots.specular_glossiness, finish, Channel::b);
  }

  void set_details(Material& material, const tinygltf::Material& source, const TextureSlots& slots) const {
    constexpr double most_strength = 1e6;
    material.emissive_map = texture(slots.emissive);
    // Without its map, the factor would make the whole surface glow.
    if (material.emissive_map || source.emissiveTexture.index < 0) {
      material.emissive = srgb_from_linear(factor_of(source.emissiveFactor));
    }
    const Extension strength(source.extensions, "KHR_materials_emissive_strength");
    material.emissive_strength = bounded(strength["emissiveStrength"].number(1), most_strength);
    material.normal_map = texture(slots.normal);
    material.normal_scale =
        static_cast<float>(std::clamp(source.normalTexture.scale, -most_strength, most_strength));
    material.occlusion_map = texture(slots.occlusion);
    material.occlusion_strength = bounded(source.occlusionTexture.strength);
  }

  void set_transmission(Material& material, float transmission, const TextureSlots& slots) {
    const float clearness =
        glass_clearness * transmission * (material.metalness_map ? 1 : 1 - material.metalness);
    if (clearness == 0) return;
    if (material.alpha_mode == AlphaMode::opaque) material.color.a = 1;
    material.alpha_mode = AlphaMode::blend;
    const BitmapPtr map = bitmap(slots.transmission);
    if (!map) {
      material.color.a *= 1 - clearness;
      return;
    }
    const auto opacity_at = [&](DVec2 place) {
      const uint8_t opacity =
          data_byte(1 - clearness * static_cast<float>(nearest_texel(*map, place).r) / 255);
      return Rgba8{opacity, opacity, opacity, 255};
    };
    material.opacity_map = texture(slots.transmission,
                                   bake(Baked::opacity, {map.get(), nullptr, {clearness}}, *map, opacity_at));
  }

  // Many materials may share their maps and factors, and then share what is made of them.
  enum class Baked { color, metallic_roughness, opacity };
  using BakeInputs = std::tuple<const Bitmap*, const Bitmap*, std::vector<float>>;

  BitmapPtr bake(Baked kind, const BakeInputs& inputs, const Bitmap& like,
                 const std::function<Rgba8(DVec2)>& paint) {
    BitmapPtr& baked = baked_[{kind, inputs}];
    if (!baked) baked = bake_bitmap(like, context_, paint);
    return baked;
  }

  std::map<int, BitmapPtr> images_;
  LoadContext& context_;
  std::map<std::pair<Baked, BakeInputs>, BitmapPtr> baked_;
  std::array<int, 2> uv_sets_{};
};

}  // namespace

std::map<int, Surface> read_materials(const Document& document, const std::set<int>& wanted, Storage& storage,
                                      const std::string& path, LoadContext& context) {
  const auto slots_of = [&](int index) {
    const tinygltf::Material& source = item_at(document.model.materials, index, "materials");
    return at_place("materials", index, [&] { return texture_slots(document.model, source); });
  };
  std::set<int> images;
  for (const int index : wanted) {
    const TextureSlots slots = slots_of(index);
    for (const OptionalUse* slot : slots.all()) {
      if (*slot) images.insert((*slot)->image);
    }
  }
  MaterialReader reader(decode_images(document, images, storage, path, context), context);
  std::map<int, Surface> surfaces;
  for (const int index : wanted)
    surfaces[index] = reader.read(document.model.materials[index], slots_of(index));
  return surfaces;
}

}  // namespace rastr::gltf
