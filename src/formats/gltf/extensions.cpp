#include "formats/gltf/extensions.h"

#include <algorithm>
#include <array>
#include <set>

#include "formats/gltf/glb.h"
#include "platform/number_text.h"

namespace rastr::gltf {
namespace {

constexpr auto supported_extensions = std::to_array<std::string_view>({
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_avif",
    "EXT_texture_webp",
    "KHR_animation_pointer",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_diffuse_transmission",
    "KHR_materials_dispersion",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_iridescence",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_texture_transform",
    "MSFT_texture_dds",
    "VRM",
});

// The starts of the names of extensions that cannot change a picture: metadata, sound, physics, interaction,
// and cheaper copies of what the file holds anyway.
constexpr auto invisible_extensions = std::to_array<std::string_view>({
    "AGI_",
    "EXT_feature_metadata",
    "EXT_instance_features",
    "EXT_mesh_features",
    "EXT_mesh_manifold",
    "EXT_structural_metadata",
    "FB_geometry_metadata",
    "FB_ngon_encoding",
    "GRIFFEL_bim_data",
    "KHR_audio",
    "KHR_collision_shapes",
    "KHR_implicit_shapes",
    "KHR_interactivity",
    "KHR_node_hoverability",
    "KHR_node_selectability",
    "KHR_physics_",
    "KHR_xmp",
    "MPEG_audio_spatial",
    "MSFT_audio_emitter",
    "MSFT_lod",
    "MSFT_packing_",
    "OMI_audio",
    "OMI_collider",
    "OMI_link",
    "OMI_physics_",
    "OMI_seat",
    "OMI_spawn_point",
    "VRMC_node_constraint",
    "VRMC_springBone",
    "VRMC_vrm",
});

bool is_supported_or_invisible(std::string_view extension) {
  return std::ranges::find(supported_extensions, extension) != supported_extensions.end() ||
         std::ranges::any_of(invisible_extensions,
                             [&](std::string_view start) { return extension.starts_with(start); });
}

// An unknown extension of one of these kinds cannot change the geometry.
bool affects_only_appearance(std::string_view extension) {
  constexpr std::array kinds = {"material", "texture",   "technique", "blend", "light",
                                "image",    "animation", "xmp",       "audio"};
  return std::ranges::any_of(
      kinds, [&](const char* kind) { return extension.find(kind) != std::string_view::npos; });
}

// Exporters often forget to list what their materials use.
std::set<std::string_view> used_extensions(Value root) {
  std::set<std::string_view> names;
  const Value listed = root["extensionsUsed"];
  for (size_t i = 0; listed.is_array() && i < listed.size(); ++i) {
    if (listed.item(i).is_text()) names.insert(listed.item(i).text());
  }
  for (const Value material : root["materials"].items()) {
    if (material["extensions"].is_array()) continue;
    for (const Value extension : material["extensions"].members()) names.insert(extension.key());
  }
  return names;
}

}  // namespace

void check_version(Value root) {
  const Value version = root.is_array() ? Value() : root["asset"]["version"];
  if (!version) throw Error("not glTF 2: there is no /asset/version");
  const std::string text = version.is_text() ? std::string(version.text()) : fixed_text(version.number(0), 1);
  if (text != "2" && !text.starts_with("2.")) refuse_version(text);
}

void check_extensions(Value root, const std::string& path, LoadContext context) {
  const auto problem = [](const char* verb, std::string_view name) {
    return verb + (" the extension " + std::string(name.substr(0, 100))) + ", which is not supported";
  };
  std::set<std::string_view> used = used_extensions(root);
  for (const Value required : root["extensionsRequired"].items()) {
    const std::string_view name = required.text();
    used.erase(name);
    if (is_supported_or_invisible(name)) continue;
    if (!affects_only_appearance(name)) throw Error(problem("needs", name));
    warn(context, path, problem("needs", name) + "; drawn without it");
  }
  for (const std::string_view name : used) {
    if (!is_supported_or_invisible(name)) warn(context, path, problem("uses", name) + "; drawn without it");
  }
}

}  // namespace rastr::gltf
