#include "formats/ply/ply_roles.h"

#include "formats/text/text.h"

namespace rastr {
namespace {

struct RoleNames {
  PlyRole role;
  std::array<std::string_view, 4> names;
};

constexpr auto role_names = std::to_array<RoleNames>({
    {PlyRole::x, {"x"}},
    {PlyRole::y, {"y"}},
    {PlyRole::z, {"z"}},
    {PlyRole::nx, {"nx", "normal_x"}},
    {PlyRole::ny, {"ny", "normal_y"}},
    {PlyRole::nz, {"nz", "normal_z"}},
    {PlyRole::u, {"u", "s", "texture_u", "texture_s"}},
    {PlyRole::v, {"v", "t", "texture_v", "texture_t"}},
    {PlyRole::red, {"red", "r", "diffuse_red", "f_dc_0"}},
    {PlyRole::green, {"green", "g", "diffuse_green", "f_dc_1"}},
    {PlyRole::blue, {"blue", "b", "diffuse_blue", "f_dc_2"}},
    {PlyRole::alpha, {"alpha", "a", "diffuse_alpha"}},
    {PlyRole::opacity, {"opacity"}},
    {PlyRole::start, {"vertex1"}},
    {PlyRole::end, {"vertex2"}},
    {PlyRole::texture, {"texnumber"}},
    {PlyRole::corners, {"vertex_indices", "vertex_index"}},
    {PlyRole::corner_uvs, {"texcoord", "texcoords"}},
});

PlyRole role_of(const PlyProperty& property) {
  for (const auto& [role, names] : role_names) {
    if (property.count_type.has_value() != (role > PlyRole::texture)) continue;
    for (const std::string_view name : names) {
      if (!name.empty() && equal_ignoring_case(name, property.name)) return role;
    }
  }
  return PlyRole::none;
}

}  // namespace

PlyLayout::PlyLayout(const PlyElement& element) {
  for (const PlyProperty& property : element.properties) {
    PlyField field{property, role_of(property)};
    const bool is_color = field.role >= PlyRole::red && field.role <= PlyRole::alpha;
    // Blender 2.77 declares the faces' list even when it leaves out their element.
    const bool is_stray_list = field.role == PlyRole::corners && equal_ignoring_case(element.name, "vertex");
    if (has(field.role) || is_stray_list) field.role = PlyRole::none;
    if (is_color && property.name.starts_with("f_dc_")) {
      // A Gaussian splat keeps its colour as the coefficient of the constant spherical harmonic.
      field.scale = 0.28209479177387814;
      field.offset = 0.5;
      is_splat = true;
    } else if (is_color && property.type.bytes == 1) {
      field.property.type.kind = PlyType::Kind::unsigned_integer;
      field.scale = 1.0 / 255;
    }
    present[static_cast<size_t>(field.role)] = true;
    fields.push_back(field);
  }
  // Other files use the name for values of their own.
  for (PlyField& field : fields) {
    if (field.role == PlyRole::opacity && !is_splat) field.role = PlyRole::none;
  }
  present[static_cast<size_t>(PlyRole::opacity)] &= is_splat;
}

}  // namespace rastr
