#pragma once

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

// Whether what lies behind it can be seen through it.
inline bool is_transmissive(const Material& material) {
  return material.shading == Shading::pbr && material.layers && material.layers->transmission.value > 0 &&
         (material.metalness < 1 || material.metalness_map);
}

}  // namespace rastr
