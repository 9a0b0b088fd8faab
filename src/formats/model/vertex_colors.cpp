#include "formats/model/vertex_colors.h"

#include <algorithm>
#include <cmath>

namespace rastr {
namespace {

float full_scale(float greatest) {
  return greatest <= 2 ? 1.0F : greatest <= 256 ? 255.0F : 65535.0F;
}

bool is_given(Color color) {
  return std::isfinite(color.r + color.g + color.b + color.a);
}

}  // namespace

void tidy_colors(Buffer<Color>& colors, Color missing) {
  Color greatest(0);
  bool all_given = true;
  bool any_given = false;
  for (const Color color : colors) {
    if (is_given(color)) greatest = glm::max(greatest, color);
    all_given &= is_given(color);
    any_given |= is_given(color);
  }
  const float brightest = std::max({greatest.r, greatest.g, greatest.b});
  if (!any_given || (all_given && brightest == 0)) colors = Buffer<Color>();
  const Color scale(Vec3(full_scale(brightest)), full_scale(greatest.a));
  for (Color& color : colors) {
    // Where some colours have an alpha in bytes, those that have none were given 1.
    const bool opaque = greatest.a == 0 || color.a == 1;
    color = is_given(color) ? glm::clamp(color / scale, 0.0F, 1.0F) : missing;
    if (opaque) color.a = 1;
  }
}

void apply_face_colors(RawModel& raw, std::span<const Color> colors) {
  if (colors.empty()) return;
  raw.vertices.colors = Buffer<Color>();
  raw.vertices.colors =
      values_to_vertices(raw, plain_grey, [&](size_t face, size_t /*corner*/) { return colors[face]; });
}

MaterialPtr material_for_colors(const Mesh& mesh) {
  // Scanners keep other things than opacity in a point's alpha.
  if (mesh.primitive != Primitive::triangles) return nullptr;
  if (std::ranges::all_of(mesh.colors, [](Color color) { return color.a > 0.99F; })) return nullptr;
  auto material = std::make_shared<Material>();
  material->alpha_mode = AlphaMode::blend;
  return material;
}

}  // namespace rastr
