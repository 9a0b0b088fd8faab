#include <string>

#include "formats/gltf/materials.h"
#include "math/elementary.h"

namespace rastr::gltf {
namespace {

constexpr double max_factor = 1e6;

Color linear_color(Value numbers, double otherwise, double max = 1) {
  return srgb_from_linear(Vec4(glm::clamp(numbers.vector(DVec3(otherwise)), 0.0, max), 1));
}

}  // namespace

PbrLayers read_layers(Value material, const TextureOf& texture_of) {
  const auto extension = [&](const std::string& name) { return material.extension("KHR_materials_" + name); };
  // Most have the keys NAMEFactor and NAMETexture.
  const auto value = [&](Value from, const std::string& name, Channel channel, double otherwise = 0,
                         double max = 1) {
    const float factor = from[name + "Factor"].clamped(otherwise, 0, max);
    return MappedValue{factor, factor > 0 ? texture_of(from[name + "Texture"], channel) : nullptr};
  };
  const auto color = [&](Value from, const std::string& name, double otherwise, double max = 1) {
    const Color factor = linear_color(from[name + "Factor"], otherwise, max);
    return MappedColor{factor,
                       Vec3(factor) != Vec3(0) ? texture_of(from[name + "Texture"], Channel::r) : nullptr};
  };

  PbrLayers layers;
  // An index of 0 is the specification's way to ask for a Fresnel term of 1.
  const Value ior = extension("ior")["ior"];
  layers.ior = ior.number(1.5) == 0 ? 1e4F : ior.clamped(1.5, 1, 1e4);
  layers.specular_strength = value(extension("specular"), "specular", Channel::a, 1);
  if (extension("specular"))
    layers.specular_tint = color(extension("specular"), "specularColor", 1, max_factor);

  const Value coat = extension("clearcoat");
  layers.clearcoat = value(coat, "clearcoat", Channel::r);
  if (layers.clearcoat.value > 0) {
    layers.clearcoat_roughness = value(coat, "clearcoatRoughness", Channel::g);
    const Value normals = coat["clearcoatNormalTexture"];
    layers.clearcoat_normal = {normals["scale"].clamped(1, -max_factor, max_factor),
                               texture_of(normals, Channel::r)};
  }

  layers.sheen = color(extension("sheen"), "sheenColor", 0);
  if (layers.has_sheen()) layers.sheen_roughness = value(extension("sheen"), "sheenRoughness", Channel::a);

  layers.transmission = value(extension("transmission"), "transmission", Channel::r);
  const Value translucency = extension("diffuse_transmission");
  layers.diffuse_transmission = value(translucency, "diffuseTransmission", Channel::a);
  if (layers.diffuse_transmission.value > 0)
    layers.diffuse_transmission_color = color(translucency, "diffuseTransmissionColor", 1);
  if (layers.transmission.value > 0 || layers.diffuse_transmission.value > 0) {
    const Value volume = extension("volume");
    layers.thickness = value(volume, "thickness", Channel::g, 0, 1e30);
    layers.attenuation_color = linear_color(volume["attenuationColor"], 1);
    if (volume["attenuationDistance"].number(0) > 0)
      layers.attenuation_distance = volume["attenuationDistance"].clamped(0, 1e-30, 1e30);
    layers.dispersion = extension("dispersion")["dispersion"].clamped(0, 0, 100);
  }

  const Value film = extension("iridescence");
  layers.iridescence = value(film, "iridescence", Channel::r);
  if (layers.iridescence.value > 0) {
    layers.iridescence_ior = film["iridescenceIor"].clamped(1.3, 1, 100);
    layers.iridescence_least_thickness = film["iridescenceThicknessMinimum"].clamped(100, 0, max_factor);
    layers.iridescence_thickness = {film["iridescenceThicknessMaximum"].clamped(400, 0, max_factor),
                                    texture_of(film["iridescenceThicknessTexture"], Channel::g)};
  }

  const Value grain = extension("anisotropy");
  layers.anisotropy.value = grain["anisotropyStrength"].clamped(0, 0, 1);
  if (layers.anisotropy.value > 0) {
    layers.anisotropy.map = texture_of(grain["anisotropyTexture"], Channel::b);
    layers.anisotropy_degrees =
        grain["anisotropyRotation"].clamped(0, -max_factor, max_factor) * static_cast<float>(180 / pi);
  }
  return layers;
}

}  // namespace rastr::gltf
