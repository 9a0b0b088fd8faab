#include <algorithm>
#include <cmath>

#include "formats/files/images.h"
#include "formats/model/baking.h"
#include "formats/model/material_recipe.h"
#include "formats/model/vertex_colors.h"
#include "formats/obj/mtl.h"

namespace rastr {
namespace {

// What a sample of an image's texels shows it to be.
struct TexelSurvey {
  size_t count = 0;
  size_t opaque = 0;
  size_t clear = 0;
  size_t outward = 0;  // coloured as a normal that points out of the surface

  bool has_alpha() const { return opaque < count; }
  bool is_cut_out() const { return opaque > 0 && (opaque + clear) * 4 >= count * 3; }
  bool is_normal_map() const { return outward * 4 >= count * 3; }
};

TexelSurvey survey_texels(const Texture& texture, RecipeImages& images) {
  TexelSurvey survey;
  for (const Rgba8 texel : images.sample(*texture.frames[0])) {
    ++survey.count;
    const uint8_t value =
        std::array{texel.r, texel.g, texel.b, texel.a}[static_cast<size_t>(texture.channel)];
    survey.opaque += value >= 250 ? 1 : 0;
    survey.clear += value <= 5 ? 1 : 0;
    const Vec3 normal = Vec3(texel.r, texel.g, texel.b) / 127.5F - 1.0F;
    const bool is_grey = texel.r == texel.b && texel.g == texel.b;
    survey.outward += !is_grey && normal.z > 0.2F && std::abs(glm::length(normal) - 1) < 0.25F ? 1 : 0;
  }
  return survey;
}

TexelSurvey survey_alpha(Texture texture, RecipeImages& images) {
  if (!texture.frames[0]->may_have_alpha()) return {.count = 1, .opaque = 1};
  texture.channel = Channel::a;
  return survey_texels(texture, images);
}

float greatest_channel(Vec3 color) {
  return std::max({color.r, color.g, color.b});
}

Vec3 mtl_color(const double* channels) {
  return glm::max(Vec3(channels[0], channels[1], channels[2]), 0.0F);
}

// Some exporters write bytes.
Vec3 reflectance(const double* channels) {
  const Vec3 color = mtl_color(channels);
  return glm::min(greatest_channel(color) > 2 ? color / 255.0F : color, 1.0F);
}

bool is_physical(const MtlEntry& entry) {
  return entry.has("Pr") || entry.has("Pm") || entry.has("map_Pr") || entry.has("map_Pm");
}

bool has_highlight(const MtlEntry& entry) {
  return !is_physical(entry) && (!entry.has("illum") || entry.values.illum >= 2);
}

// What a material is made from.
struct MtlDraft {
  MtlEntry entry;
  bool has_colors;                            // of the mesh
  std::map<std::string, BitmapPtr> images{};  // by name; none if the mesh has no UVs
};

class MaterialMaker {
 public:
  MaterialMaker(const MtlDraft& draft, RecipeImages& images)
      : draft_(draft), entry_(draft.entry), values_(entry_.values), images_(images) {}

  Material make() && {
    material_.name = entry_.name;
    set_color();
    set_opacity();
    if (is_physical(entry_)) set_metallic_roughness();
    if (has_highlight(entry_)) set_highlight();
    set_emission();
    set_normal_and_bump_maps();
    // 3ds Max and others repeat the colour map as the ambient one.
    if (values_.ambient_texname != values_.diffuse_texname) {
      material_.occlusion_map = load_scalar(values_.ambient_texname, values_.ambient_texopt);
    }
    return std::move(material_);
  }

 private:
  std::shared_ptr<Texture> load(const std::string& name, const tinyobj::texture_option_t& options) const {
    BitmapPtr bitmap = draft_.images.contains(name) ? images_.bitmap(draft_.images.at(name)) : nullptr;
    if (!bitmap) return nullptr;
    auto texture = std::make_shared<Texture>();
    texture->frames = {std::move(bitmap)};
    if (options.clamp) texture->wrap_u = texture->wrap_v = Wrap::clamp;
    const auto scale = [&](int axis) { return options.scale[axis] == 0 ? 1 : options.scale[axis]; };
    texture->transform = translation({options.origin_offset[0], options.origin_offset[1], 0}) *
                         scaling({scale(0), scale(1), 1});
    if (options.imfchan == 'g') texture->channel = Channel::g;
    if (options.imfchan == 'b') texture->channel = Channel::b;
    return texture;
  }

  // For a map that gives one number. Luminance takes Rec. 709's weights, on the values as they are stored.
  std::shared_ptr<Texture> load_scalar(const std::string& name,
                                       const tinyobj::texture_option_t& options) const {
    std::shared_ptr<Texture> texture = load(name, options);
    if (!texture || options.imfchan != luminance_channel) return texture;
    const BitmapPtr colors = texture->frames[0];
    if (std::ranges::all_of(colors->slices()[0].pixels,
                            [](Rgba8 texel) { return texel.r == texel.g && texel.g == texel.b; }))
      return texture;
    const auto luminance = [&](DVec2 place) {
      const Rgba8 texel = nearest_texel(*colors, place);
      const auto value =
          static_cast<uint8_t>((2126 * texel.r + 7152 * texel.g + 722 * texel.b + 5000) / 10000);
      return Rgba8{value, value, value, 255};
    };
    texture->frames = {images_.bake({0, colors.get(), nullptr, {}}, *colors, luminance)};
    return texture;
  }

  // Beside a texture or vertex colours, Kd is an exporter's default grey, or black: only its hue is meant.
  void set_color() {
    material_.texture = load(values_.diffuse_texname, values_.diffuse_texopt);
    Vec3 color = entry_.has("Kd") ? reflectance(values_.diffuse) : reflectance(values_.ambient);
    const float greatest = greatest_channel(color);
    if (material_.texture || draft_.has_colors) {
      color = entry_.has("Kd") && greatest > 0 ? color / greatest : Vec3(1);
    } else if (entry_.has("Kd") ? greatest == 0 && entry_.has("map_Kd")
                                : greatest < 0.3F || color == Vec3(1)) {
      color = Vec3(plain_grey);
    }
    material_.color = Color(color, 1);
  }

  void set_opacity() {
    // MeshLab writes "Tr 1" for an opaque surface.
    const bool is_opaque = !entry_.has("d") && values_.dissolve <= 0;
    material_.color.a = is_opaque ? 1 : std::clamp(static_cast<float>(values_.dissolve), 0.0F, 1.0F);

    const TexelSurvey own = material_.texture ? survey_alpha(*material_.texture, images_) : TexelSurvey();
    if (const auto map = load_scalar(values_.alpha_texname, values_.alpha_texopt)) {
      const char channel = values_.alpha_texopt.imfchan;
      const bool names_color =
          channel == 'r' || channel == 'g' || channel == 'b' || channel == luminance_channel;
      if (!names_color && survey_alpha(*map, images_).has_alpha()) map->channel = Channel::a;
      // The colour map's own alpha counts already, and its red is no opacity.
      const bool is_color_map = !names_color && values_.alpha_texname == values_.diffuse_texname;
      if (!is_color_map) material_.opacity_map = map;
      const TexelSurvey survey = is_color_map ? survey_alpha(*map, images_) : survey_texels(*map, images_);
      if (survey.has_alpha()) material_.alpha_mode = survey.is_cut_out() ? AlphaMode::mask : AlphaMode::blend;
    } else if (own.has_alpha() && own.is_cut_out()) {
      material_.alpha_mode = AlphaMode::mask;
    }
    if (material_.color.a < 1) material_.alpha_mode = AlphaMode::blend;
  }

  // A broad highlight is dimmed, as a real one is. At full strength it would cover the colour with white.
  void set_highlight() {
    material_.specular_map = load(values_.specular_texname, values_.specular_texopt);
    Vec3 color = reflectance(values_.specular);
    if (material_.specular_map && color == Vec3(0)) color = Vec3(1);
    const float exponent = entry_.has("Ns") ? static_cast<float>(values_.shininess) : material_.shininess;
    material_.shininess = std::clamp(exponent, 1.0F, 1000.0F);
    const float max_level = exponent <= 1 ? 0 : srgb_from_linear(std::min(1.0F, exponent / 200));
    material_.specular =
        Color(greatest_channel(color) > max_level ? color * (max_level / greatest_channel(color)) : color, 1);
  }

  void set_metallic_roughness() {
    const auto factor = [&](std::string_view keyword, double value, const TexturePtr& map, float otherwise) {
      // Beside a map, the number is what the exporter would have used without it.
      return map ? 1 : entry_.has(keyword) ? std::clamp(static_cast<float>(value), 0.0F, 1.0F) : otherwise;
    };
    material_.shading = Shading::pbr;
    material_.roughness_map = load_scalar(values_.roughness_texname, values_.roughness_texopt);
    material_.metalness_map = load_scalar(values_.metallic_texname, values_.metallic_texopt);
    material_.roughness = factor("Pr", values_.roughness, material_.roughness_map, material_.roughness);
    material_.metalness = factor("Pm", values_.metallic, material_.metalness_map, material_.metalness);
  }

  void set_emission() {
    material_.emissive_map = load(values_.emissive_texname, values_.emissive_texopt);
    Vec3 color = mtl_color(values_.emission);
    if (material_.emissive_map && color == Vec3(0)) color = Vec3(1);
    if (!material_.emissive_map && entry_.has("map_Ke")) color = Vec3(0);
    material_.emissive_strength = std::max(1.0F, greatest_channel(color));
    material_.emissive = Color(color / material_.emissive_strength, 1);
  }

  // Blender and others write normal maps as bump maps, so the texels decide.
  void set_normal_and_bump_maps() {
    material_.normal_map = load(values_.normal_texname, values_.normal_texopt);
    if (material_.normal_map)
      material_.normal_scale = static_cast<float>(values_.normal_texopt.bump_multiplier);
    const TexturePtr bump = load(values_.bump_texname, values_.bump_texopt);
    const auto strength = static_cast<float>(values_.bump_texopt.bump_multiplier);
    if (bump && !survey_texels(*bump, images_).is_normal_map()) {
      material_.bump_map = load_scalar(values_.bump_texname, values_.bump_texopt);
      material_.bump_scale *= strength;
    } else if (bump && !material_.normal_map) {
      material_.normal_map = bump;
      material_.normal_scale = strength;
    }
  }

  const MtlDraft& draft_;
  const MtlEntry& entry_;
  const tinyobj::material_t& values_;
  RecipeImages& images_;
  Material material_;
};

}  // namespace

MaterialPtr read_material(const MtlEntry& entry, Mesh& mesh, LoadContext context) {
  const tinyobj::material_t& values = entry.values;
  const bool has_uvs = !mesh.uvs.empty() && mesh.primitive == Primitive::triangles;
  MtlDraft draft{entry, !mesh.colors.empty()};
  for (const std::string& name :
       {values.diffuse_texname, values.alpha_texname, values.roughness_texname, values.metallic_texname,
        has_highlight(entry) ? values.specular_texname : "", values.emissive_texname, values.normal_texname,
        values.bump_texname, values.ambient_texname}) {
    const BitmapPtr handle = name.empty() ? nullptr : use_texture_file(entry.file, name, context);
    if (handle && has_uvs) draft.images[name] = handle;
  }
  // A scan has the same colours in its texture and at its vertices, so only the finer one is drawn.
  if (draft.images.contains(values.diffuse_texname)) std::swap(mesh.colors, mesh.covered_colors);
  return material_from(
      {[draft = std::move(draft)](RecipeImages& images) { return MaterialMaker(draft, images).make(); }},
      context);
}

}  // namespace rastr
