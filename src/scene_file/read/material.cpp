#include <algorithm>

#include "scene/pbr_layers.h"
#include "scene_file/read/sections.h"

namespace rastr::scene_format {
namespace {

constexpr std::string_view shading_models[] = {"unlit", "flat", "gouraud", "phong", "pbr"};
constexpr std::string_view alpha_modes[] = {"opaque", "mask", "blend"};
constexpr Type a_map = a_string | record_of(texture_record);

constexpr Key material_keys[] = {
    {"shading", one_of(shading_models), R"("phong")",
     "unlit ignores the lights. flat, gouraud and phong are Blinn-Phong for each face, vertex and pixel. pbr "
     "is glTF's metallic-roughness model."},
    {"color", a_color, R"("#ffffff")", "The base colour, times the vertex colour and the texture."},
    {"texture", a_map, "", "Multiplies the base colour and alpha."},
    {"vertex_colors", a_flag, "true", "false ignores the mesh's colours."},
    {"single_sided", a_flag, "false", "true leaves out back faces, as glTF does by default."},
    {"uv_scale", two_numbers, "[1, 1]", "Multiplies the texture coordinates."},
    {"alpha_mode", one_of(alpha_modes), "",
     "Left out: blend if color's alpha is below 1 or there is an opacity_map, else opaque."},
    {"alpha_cutoff", not_negative, "0.5", "For mask: fragments with less alpha are discarded."},
    {"opacity_map", a_map, "", "Multiplies alpha."},
    {"specular", a_color, "",
     "Blinn-Phong: the highlight's colour. Left out: white with a specular_map, else black."},
    {"specular_map", a_map, "", "Multiplies specular."},
    {"shininess", not_negative, "32", "Blinn-Phong: the highlight's exponent."},
    {"roughness", a_share, "",
     "For pbr: 0 is glossy and 1 is matte. Left out: 1 with a roughness_map, else 0.5."},
    {"roughness_map", a_map, "", "Multiplies roughness."},
    {"metalness", a_share, "", "For pbr: 1 is bare metal. Left out: 1 with a metalness_map, else 0."},
    {"metalness_map", a_map, "", "Multiplies metalness."},
    {"emissive", a_color, "",
     "The light that the surface gives off. Left out: white with an emissive_map, else black."},
    {"emissive_strength", not_negative, "1", "Multiplies emissive."},
    {"emissive_map", a_map, "", "Multiplies emissive."},
    {"normal_map", a_map, "", "Tangent-space normals: red along +u, green along +v."},
    {"normal_scale", a_number, "1", "Multiplies the normal map's tilt."},
    {"bump_map", a_map, "", "A height map that perturbs the normals."},
    {"bump_scale", a_number, "0.02",
     "The difference in height between the bump map's white and black, as a fraction of the texture's "
     "width."},
    {"occlusion_map", a_map, "", "Dims ambient and environment light."},
    {"occlusion_strength", a_share, "1", "How much of the occlusion map applies."},
    {"second_color", a_color, "[0, 0, 0, 0]", "The colour of the src1 blend factors."},
    {"targets", table_of(a_color), "{}",
     "By target name: a colour to write there in place of the target's source."},
};

// glTF's KHR_materials extensions, for pbr. Beside a map, a factor that is left out is 1.
constexpr Key layer_keys[] = {
    {"ior", between(1, 10000), "1.5",
     "The index of refraction, which also sets how much a non-metal reflects."},
    {"specular_strength", a_share, "1", "Multiplies a non-metal's reflection."},
    {"specular_strength_map", a_map, "", "Multiplies specular_strength."},
    {"specular_tint", a_color, R"("#ffffff")",
     "The colour of a non-metal's reflection, at normal incidence."},
    {"specular_tint_map", a_map, "", "Multiplies specular_tint."},
    {"clearcoat", a_share, "0", "The strength of a clear varnish over the surface."},
    {"clearcoat_map", a_map, "", "Multiplies clearcoat."},
    {"clearcoat_roughness", a_share, "0", "The varnish's roughness."},
    {"clearcoat_roughness_map", a_map, "", "Multiplies clearcoat_roughness."},
    {"clearcoat_normal_map", a_map, "", "The varnish's own normals. It does not follow normal_map."},
    {"clearcoat_normal_scale", a_number, "1", "Multiplies that map's tilt."},
    {"sheen", a_color, R"("#000000")", "The colour of the soft highlight on cloth such as velvet."},
    {"sheen_map", a_map, "", "Multiplies sheen."},
    {"sheen_roughness", a_share, "0.5", "At 0 the sheen shows only near the silhouette, and at 1 all over."},
    {"sheen_roughness_map", a_map, "", "Multiplies sheen_roughness."},
    {"transmission", a_share, "0",
     "The fraction of light that passes through, tinted by the colour: 1 is glass."},
    {"transmission_map", a_map, "", "Multiplies transmission."},
    {"thickness", not_negative, "0",
     "How far light travels inside, in the mesh's units. 0 is a thin wall, which does not refract."},
    {"thickness_map", a_map, "", "Multiplies thickness."},
    {"attenuation_color", a_color, R"("#ffffff")",
     "What white light becomes after attenuation_distance inside."},
    {"attenuation_distance", above_zero, "1", "In world units."},
    {"dispersion", between(0, 100), "0",
     "How strongly refraction separates colours in a thick material: 20 divided by its Abbe number."},
    {"iridescence", a_share, "0", "The strength of a thin film's colours."},
    {"iridescence_map", a_map, "", "Multiplies iridescence."},
    {"iridescence_ior", between(1, 100), "1.3", "The film's index of refraction."},
    {"iridescence_thickness", between(0, 1e6), "400", "The film's thickness in nanometres."},
    {"iridescence_thickness_map", a_map, "",
     "Runs from iridescence_least_thickness at 0 to iridescence_thickness at 1."},
    {"iridescence_least_thickness", between(0, 1e6), "100", "In nanometres."},
    {"anisotropy", a_share, "0", "How far reflections stretch along u, as on brushed metal."},
    {"anisotropy_map", a_map, "", "Red and green give the direction, and blue multiplies anisotropy."},
    {"anisotropy_rotation", a_number, "0", "Turns that direction from u towards v, in degrees."},
    {"diffuse_transmission", a_share, "0",
     "The fraction of diffuse light that passes through to the other side, as in a leaf."},
    {"diffuse_transmission_map", a_map, "", "Multiplies diffuse_transmission."},
    {"diffuse_transmission_color", a_color, R"("#ffffff")", "The colour of that light."},
    {"diffuse_transmission_color_map", a_map, "", "Multiplies diffuse_transmission_color."},
};

class MaterialReader {
 public:
  MaterialReader(const Node& node, Reading& reading) : node_(node), reading_(reading) {}

  Material read() {
    node_.read("shading", material_.shading);
    read_base();
    read_highlights();
    read_emission();
    read_surface_maps();
    node_.read("second_color", material_.second_color);
    for (const auto& [name, color] : node_["targets"].entries()) {
      reading_.check_target(name, color);
      material_.targets.emplace(name, color.color());
    }
    const std::string shading(shading_models[static_cast<int>(material_.shading)]);
    node_.refuse_unread("with " + shading + " shading", node_["shading"]);
    return std::move(material_);
  }

 private:
  TexturePtr map(std::string_view key) {
    const Node use = node_[key];
    return use ? reading_.textures.get(use, reading_) : nullptr;
  }

  TexturePtr map_with_factor(std::string_view key, std::string_view factor_key, float& factor) {
    if (!node_.has(key) && node_.has(factor_key))
      node_[factor_key].fail("this has no effect without " + std::string(key));
    node_.read(factor_key, factor);
    return map(key);
  }

  void read_base() {
    node_.read("color", material_.color);
    material_.texture = map("texture");
    node_.read("vertex_colors", material_.vertex_colors);
    node_.read("single_sided", material_.single_sided);
    node_.read("uv_scale", material_.uv_scale);
    material_.opacity_map = map("opacity_map");
    if (material_.color.a < 1 || material_.opacity_map) material_.alpha_mode = AlphaMode::blend;
    node_.read("alpha_mode", material_.alpha_mode);
    node_.read("alpha_cutoff", material_.alpha_cutoff);
    if (material_.alpha_mode != AlphaMode::mask)
      reading_.warn_of_idle_keys(node_, {"alpha_cutoff"}, "alpha_mode", R"(without "alpha_mode": "mask")");
  }

  // A map multiplies its value, so a value that defaults to zero starts at one when it has a map.
  void read_highlights() {
    if (material_.shading != Shading::pbr && material_.shading != Shading::unlit)
      material_.specular_map = map("specular_map");
    if (material_.specular_map) material_.specular = Color(1);
    node_.read("specular", material_.specular);
    node_.read("shininess", material_.shininess);
    if (material_.shading != Shading::pbr) return;
    reading_.warn_of_idle_keys(node_, {"specular", "shininess"}, "shading",
                               R"(with pbr shading; use "specular_strength" and "roughness")");
    material_.roughness_map = map("roughness_map");
    if (material_.roughness_map) material_.roughness = 1;
    node_.read("roughness", material_.roughness);
    material_.metalness_map = map("metalness_map");
    if (material_.metalness_map) material_.metalness = 1;
    node_.read("metalness", material_.metalness);
    read_layers();
  }

  void read_mapped(const std::string& key, MappedValue& field) {
    field.map = map(key + "_map");
    if (field.map && field.value < 1) field.value = 1;
    node_.read(key, field.value);
  }

  void read_mapped(const std::string& key, MappedColor& field) {
    field.map = map(key + "_map");
    if (field.map) field.color = Color(1);
    node_.read(key, field.color);
  }

  // A layer that is written as 0 may keep its other keys, so that a sweep can pass through 0.
  void need_layer(std::initializer_list<std::string_view> keys,
                  std::initializer_list<std::string> layers) const {
    if (std::ranges::any_of(
            layers, [&](const std::string& layer) { return node_.has(layer) || node_.has(layer + "_map"); }))
      return;
    for (const std::string_view key : keys) {
      if (node_.has(key)) node_[key].fail("this has no effect without " + *layers.begin());
    }
  }

  void read_layers() {
    PbrLayers layers;
    layers.sheen_roughness.value = 0.5F;
    node_.read("ior", layers.ior);
    read_mapped("specular_strength", layers.specular_strength);
    read_mapped("specular_tint", layers.specular_tint);
    read_mapped("clearcoat", layers.clearcoat);
    read_mapped("clearcoat_roughness", layers.clearcoat_roughness);
    layers.clearcoat_normal.map =
        map_with_factor("clearcoat_normal_map", "clearcoat_normal_scale", layers.clearcoat_normal.value);
    read_mapped("sheen", layers.sheen);
    read_mapped("sheen_roughness", layers.sheen_roughness);
    read_mapped("transmission", layers.transmission);
    read_mapped("thickness", layers.thickness);
    node_.read("attenuation_color", layers.attenuation_color);
    layers.attenuation_distance = 1;
    node_.read("attenuation_distance", layers.attenuation_distance);
    node_.read("dispersion", layers.dispersion);
    read_mapped("iridescence", layers.iridescence);
    node_.read("iridescence_ior", layers.iridescence_ior);
    read_mapped("iridescence_thickness", layers.iridescence_thickness);
    node_.read("iridescence_least_thickness", layers.iridescence_least_thickness);
    read_mapped("anisotropy", layers.anisotropy);
    node_.read("anisotropy_rotation", layers.anisotropy_degrees);
    read_mapped("diffuse_transmission", layers.diffuse_transmission);
    read_mapped("diffuse_transmission_color", layers.diffuse_transmission_color);

    need_layer({"clearcoat_roughness", "clearcoat_roughness_map", "clearcoat_normal_map"}, {"clearcoat"});
    need_layer({"sheen_roughness", "sheen_roughness_map"}, {"sheen"});
    need_layer({"thickness", "thickness_map"}, {"transmission", "diffuse_transmission"});
    need_layer({"attenuation_color", "dispersion"}, {"thickness"});
    need_layer({"attenuation_distance"}, {"attenuation_color"});
    need_layer({"iridescence_ior", "iridescence_thickness", "iridescence_thickness_map"}, {"iridescence"});
    need_layer({"iridescence_least_thickness"}, {"iridescence_thickness_map"});
    need_layer({"anisotropy_rotation"}, {"anisotropy"});
    need_layer({"diffuse_transmission_color", "diffuse_transmission_color_map"}, {"diffuse_transmission"});
    if (layers.has_effect()) material_.layers = std::make_shared<const PbrLayers>(std::move(layers));
  }

  void read_emission() {
    material_.emissive_map = map("emissive_map");
    if (material_.emissive_map) material_.emissive = Color(1);
    node_.read("emissive", material_.emissive);
    node_.read("emissive_strength", material_.emissive_strength);
  }

  void read_surface_maps() {
    if (material_.shading == Shading::unlit) return;
    material_.normal_map = map_with_factor("normal_map", "normal_scale", material_.normal_scale);
    material_.bump_map = map_with_factor("bump_map", "bump_scale", material_.bump_scale);
    material_.occlusion_map =
        map_with_factor("occlusion_map", "occlusion_strength", material_.occlusion_strength);
  }

  const Node& node_;
  Reading& reading_;
  Material material_;
};

}  // namespace

constinit const Record material_record{"material", material_keys, layer_keys};

MaterialPtr read_material(const Node& node, Reading& reading) {
  return std::make_shared<const Material>(MaterialReader(node, reading).read());
}

}  // namespace rastr::scene_format
