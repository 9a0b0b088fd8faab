#include "render/plan/surfaces.h"

#include <algorithm>

#include "math/elementary.h"
#include "platform/parallel.h"
#include "render/plan/albedo_tables.h"
#include "texture/paging.h"

namespace rastr {
namespace {

Sampler make_sampler(const Texture& texture, const Material& material, MipmapOptions options,
                     const Scene& scene) {
  Sampler sampler;
  sampler.texture = &texture;
  sampler.transform = Mat4(texture.transform * scaling(DVec3(material.uv_scale, 1)));
  if (texture.procedural) {
    for (int i = 0; i < 2; ++i)
      sampler.colors[i] = working_color(texture.procedural->colors[i], options.space);
    return sampler;
  }
  options.all_levels = texture.filter != Filter::nearest && texture.filter != Filter::bilinear;
  options.wrap_u = texture.wrap_u;
  options.wrap_v = texture.wrap_v;
  options.border_color = texture.border_color;
  sampler.border_color = working_color(texture.border_color, options.space);
  if (options.premultiply) sampler.border_color *= Vec4(Vec3(sampler.border_color.a), 1);

  const double place =
      std::clamp(scene.time / texture.duration, 0.0, 1.0) * static_cast<double>(texture.frames.size() - 1);
  const auto frame = static_cast<size_t>(place);
  sampler.later_share = static_cast<float>(place - static_cast<double>(frame));
  const auto mipmaps_of = [&](const BitmapPtr& bitmap) {
    return scene.feedback != nullptr ? &scene.feedback->mipmaps(*bitmap, options) : &bitmap->mipmaps(options);
  };
  sampler.frames[0] = mipmaps_of(texture.frames[frame]);
  if (sampler.later_share > 0) sampler.frames[1] = mipmaps_of(texture.frames[frame + 1]);
  sampler.premultiplied = options.premultiply;
  return sampler;
}

// make_map(texture, options) gives a map's sampler.
template <class MakeMap>
SurfaceLayers make_layers(const Material& material, ColorSpace space, const MakeMap& make_map) {
  static const Texture plain;
  const PbrLayers& given = *material.layers;
  const auto value = [&](const MappedValue& from, bool used) {
    return SampledValue{from.value, used ? make_map(from.map, {.space = ColorSpace::raw}) : std::nullopt};
  };
  const auto color = [&](const MappedColor& from, bool used) {
    return SampledColor{Vec3(working_color(from.color, space)),
                        used ? make_map(from.map, {.space = space}) : std::nullopt};
  };
  const bool coated = given.clearcoat.value > 0;
  const bool transmits = given.transmission.value > 0;
  const bool translucent = given.diffuse_transmission.value > 0;
  SurfaceLayers layers;
  layers.given = &given;
  layers.specular_strength = value(given.specular_strength, true);
  layers.specular_tint = color(given.specular_tint, true);
  layers.clearcoat = value(given.clearcoat, coated);
  layers.clearcoat_roughness = value(given.clearcoat_roughness, coated);
  layers.clearcoat_normal = value(given.clearcoat_normal, coated);
  layers.sheen = color(given.sheen, given.has_sheen());
  layers.sheen_roughness = value(given.sheen_roughness, given.has_sheen());
  layers.transmission = value(given.transmission, transmits);
  layers.thickness = value(given.thickness, transmits || translucent);
  layers.iridescence = value(given.iridescence, given.iridescence.value > 0);
  layers.iridescence_thickness = value(given.iridescence_thickness, given.iridescence.value > 0);
  layers.anisotropy = value(given.anisotropy, given.anisotropy.value > 0);
  layers.diffuse_transmission = value(given.diffuse_transmission, translucent);
  layers.diffuse_transmission_color = color(given.diffuse_transmission_color, translucent);
  layers.plain_uvs.texture = &plain;
  layers.anisotropy_turn = {cos_degrees(given.anisotropy_degrees), sin_degrees(given.anisotropy_degrees)};
  const Vec4 left = working_color(given.attenuation_color, space);
  for (int c = 0; c < 3; ++c)
    layers.absorption[c] = static_cast<float>(
        std::min(1e30, -portable_log2(std::max(left[c], 1e-9F)) / given.attenuation_distance));
  if (given.has_sheen()) layers.sheen_albedo = &sheen_albedo_table();
  return layers;
}

// Decodes through the byte table where it can: most colours in files are bytes.
Vec4 linear_vertex_color(Color color) {
  const std::array<float, 256>& table = linear_from_srgb_bytes();
  for (int c = 0; c < 3; ++c) {
    const int byte = static_cast<int>(std::clamp(color[c], 0.0F, 1.0F) * 510 + 1) / 2;
    color[c] = static_cast<float>(byte) / 255 == color[c] ? table[byte] : linear_from_srgb(color[c]);
  }
  return color;
}

}  // namespace

Surface Surfaces::make(const Material& material, bool alpha_is_coverage) const {
  const ColorSpace space = scene_.image.color_space;
  Surface surface;
  surface.material = &material;
  surface.color = working_color(material.color, space);
  surface.second_color = working_color(material.second_color, space);
  surface.specular = Vec3(working_color(material.specular, space));
  surface.emissive = Vec3(working_color(material.emissive, space)) * material.emissive_strength;
  surface.min_cosine = static_cast<float>(portable_exp2(-50 / std::max(material.shininess, 1.0F)));
  for (const ColorTarget& target : scene_.targets) {
    const auto given = material.targets.find(target.name);
    surface.target_colors.emplace_back();
    if (given != material.targets.end()) surface.target_colors.back() = working_color(given->second, space);
  }

  const auto map = [&](const TexturePtr& texture, MipmapOptions options) -> std::optional<Sampler> {
    if (!texture) return std::nullopt;
    surface.has_maps = true;
    const Sampler sampler = make_sampler(*texture, material, options, scene_);
    const Mipmaps* mipmaps = sampler.frames[0];
    if (mipmaps != nullptr && mipmaps->pager && mipmaps->pager->is_for_feedback())
      surface.awaits_texels = true;
    return sampler;
  };
  const MipmapOptions color{.space = space};
  const MipmapOptions data{.space = ColorSpace::raw};
  surface.color_map = map(material.texture, {.space = space, .premultiply = alpha_is_coverage});
  surface.opacity_map = map(material.opacity_map, data);
  surface.emissive_map = map(material.emissive_map, color);
  if (material.shading == Shading::unlit) return surface;

  surface.normal_map = map(material.normal_map, data);
  surface.bump_map = map(material.bump_map, data);
  surface.occlusion_map = map(material.occlusion_map, data);
  if (material.shading == Shading::pbr) {
    surface.roughness_map = map(material.roughness_map, data);
    surface.metalness_map = map(material.metalness_map, data);
    if (material.layers) {
      const SurfaceLayers layers = make_layers(material, space, map);
      const bool has_tangents = layers.anisotropy.value > 0 || layers.clearcoat_normal.map;
      surface.has_maps = surface.has_maps || has_tangents;
      surface.layers = std::make_shared<const SurfaceLayers>(layers);
    }
  } else {
    surface.specular_map = map(material.specular_map, color);
  }
  return surface;
}

const Surface* Surfaces::of(const Item& item) {
  const State& state = *item.state;
  const bool alpha_is_coverage =
      scene_.image.color_space == ColorSpace::srgb &&
      (state.blend ? state.blend->rgb.src == BlendFactor::src_alpha
                   : item.material->alpha_mode != AlphaMode::opaque || state.alpha_test);
  const std::pair key(item.material, alpha_is_coverage);
  auto found = surfaces_.find(key);
  if (found == surfaces_.end()) found = surfaces_.emplace(key, make(*item.material, alpha_is_coverage)).first;
  return &found->second;
}

const Vec4* Surfaces::vertex_colors(const Item& item) {
  const Mesh& mesh = *item.mesh;
  if (mesh.colors.empty() || !item.material->vertex_colors) return nullptr;
  // A file's linear colours are shown in a raw image as its material colours are: encoded.
  const bool wants_linear = scene_.image.color_space == ColorSpace::srgb;
  if (mesh.colors_are_linear == wants_linear || decodes_after_mixing(mesh)) return mesh.colors.data();

  Buffer<Vec4>& colors = colors_[&mesh];
  if (colors.empty()) {
    colors.resize(mesh.colors.size());
    parallel_ranges(colors.size(), 16384, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) {
        colors[i] = wants_linear ? linear_vertex_color(mesh.colors[i]) : srgb_from_linear(mesh.colors[i]);
      }
    });
  }
  return colors.data();
}

}  // namespace rastr
