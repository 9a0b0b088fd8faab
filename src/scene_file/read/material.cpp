#include "scene_file/read/sections.h"

namespace rastr::scene_format {
namespace {

constexpr std::string_view shading_models[] = {"unlit", "flat", "gouraud", "phong", "pbr"};
constexpr std::string_view alpha_modes[] = {"opaque", "mask", "blend"};
constexpr Type a_map = a_string | record_of(texture_record);

constexpr Key material_keys[] = {
    {"shading", one_of(shading_models), R"("phong")",
     "No light; Blinn-Phong by face, vertex or pixel; or glTF's metallic-roughness model."},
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
    {"bump_map", a_map, "", "Heights that tilt the normal."},
    {"bump_scale", a_number, "0.02", "The height of white over black, in units of the texture's width."},
    {"occlusion_map", a_map, "", "Dims ambient and environment light."},
    {"occlusion_strength", a_share, "1", "How much of the occlusion map applies."},
    {"second_color", a_color, "[0, 0, 0, 0]", "The colour of the src1 blend factors."},
    {"targets", table_of(a_color), "{}",
     "By target name: a colour to write there in place of the target's source."},
};

class MaterialReader {
 public:
  MaterialReader(const Node& node, Reading& reading) : node_(node), reading_(reading) {}

  Material read() {
    node_.read("shading", material_.shading);
    read_base();
    read_highlights();
    read_emission();
    read_relief();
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
    return use ? use_texture(use, reading_) : nullptr;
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
  }

  // A map multiplies its value, so a value that defaults to zero starts at one when it has a map.
  void read_highlights() {
    if (material_.shading != Shading::pbr && material_.shading != Shading::unlit)
      material_.specular_map = map("specular_map");
    if (material_.specular_map) material_.specular = Color(1);
    node_.read("specular", material_.specular);
    node_.read("shininess", material_.shininess);
    if (material_.shading != Shading::pbr) return;
    material_.roughness_map = map("roughness_map");
    if (material_.roughness_map) material_.roughness = 1;
    node_.read("roughness", material_.roughness);
    material_.metalness_map = map("metalness_map");
    if (material_.metalness_map) material_.metalness = 1;
    node_.read("metalness", material_.metalness);
  }

  void read_emission() {
    material_.emissive_map = map("emissive_map");
    if (material_.emissive_map) material_.emissive = Color(1);
    node_.read("emissive", material_.emissive);
    node_.read("emissive_strength", material_.emissive_strength);
  }

  void read_relief() {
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

constinit const Record material_record{"material", material_keys};

MaterialPtr use_material(const Node& use, Reading& reading) {
  return reading.materials.get(use, [&](const Node& node) { return read_material(node, reading); });
}

MaterialPtr read_material(const Node& node, Reading& reading) {
  return std::make_shared<const Material>(MaterialReader(node, reading).read());
}

}  // namespace rastr::scene_format
