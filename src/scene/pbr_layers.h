#pragma once

#include <array>
#include <limits>

#include "scene/material.h"

namespace rastr {

// A factor, and a map that multiplies it.
struct MappedValue {
  float value = 0;
  TexturePtr map{};
};

struct MappedColor {
  Color color{1};
  TexturePtr map{};
};

// What glTF's KHR_materials extensions add to the metallic-roughness model. The defaults add nothing.
struct PbrLayers {
  float ior = 1.5F;
  MappedValue specular_strength{1};
  MappedColor specular_tint;

  MappedValue clearcoat;
  MappedValue clearcoat_roughness;
  MappedValue clearcoat_normal{1};  // the value scales the map's tilt

  MappedColor sheen{{0, 0, 0, 1}};
  MappedValue sheen_roughness;

  MappedValue transmission;
  MappedValue thickness;  // in the mesh's units; 0 is a thin wall, which does not bend light
  Color attenuation_color{1};
  float attenuation_distance = std::numeric_limits<float>::infinity();  // in world units
  float dispersion = 0;                                                 // 20 over the Abbe number

  MappedValue iridescence;
  float iridescence_ior = 1.3F;
  float iridescence_least_thickness = 100;  // in nanometres, where the map is 0
  MappedValue iridescence_thickness{400};

  MappedValue anisotropy;  // the map's red and green turn the direction, and its blue multiplies the value
  float anisotropy_degrees = 0;

  MappedValue diffuse_transmission;
  MappedColor diffuse_transmission_color;

  bool has_sheen() const { return Vec3(sheen.color) != Vec3(0); }
  bool has_effect() const {
    return ior != 1.5F || specular_strength.value != 1 || specular_strength.map ||
           glm::any(glm::greaterThan(glm::abs(Vec3(specular_tint.color) - 1.0F), Vec3(1e-6F))) ||
           specular_tint.map || clearcoat.value > 0 || has_sheen() || transmission.value > 0 ||
           iridescence.value > 0 || anisotropy.value > 0 || diffuse_transmission.value > 0;
  }
};

// Every member that holds a map, with its name for people.
inline constexpr std::array<std::pair<const char*, TexturePtr Material::*>, 9> material_maps{
    {{"texture", &Material::texture},
     {"opacity map", &Material::opacity_map},
     {"specular map", &Material::specular_map},
     {"roughness map", &Material::roughness_map},
     {"metalness map", &Material::metalness_map},
     {"emissive map", &Material::emissive_map},
     {"normal map", &Material::normal_map},
     {"bump map", &Material::bump_map},
     {"occlusion map", &Material::occlusion_map}}};
inline constexpr std::array<std::pair<const char*, MappedValue PbrLayers::*>, 11> layer_values{
    {{"specular strength", &PbrLayers::specular_strength},
     {"clear coat", &PbrLayers::clearcoat},
     {"clear coat roughness", &PbrLayers::clearcoat_roughness},
     {"clear coat normal", &PbrLayers::clearcoat_normal},
     {"sheen roughness", &PbrLayers::sheen_roughness},
     {"transmission", &PbrLayers::transmission},
     {"thickness", &PbrLayers::thickness},
     {"iridescence", &PbrLayers::iridescence},
     {"iridescence thickness", &PbrLayers::iridescence_thickness},
     {"anisotropy", &PbrLayers::anisotropy},
     {"diffuse transmission", &PbrLayers::diffuse_transmission}}};

inline constexpr std::array<std::pair<const char*, MappedColor PbrLayers::*>, 3> layer_colors{
    {{"specular tint", &PbrLayers::specular_tint},
     {"sheen colour", &PbrLayers::sheen},
     {"diffuse transmission colour", &PbrLayers::diffuse_transmission_color}}};

// Whether what lies behind it can be seen through it.
inline bool is_transmissive(const Material& material) {
  return material.shading == Shading::pbr && material.layers && material.layers->transmission.value > 0 &&
         (material.metalness < 1 || material.metalness_map);
}

}  // namespace rastr
