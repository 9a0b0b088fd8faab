#include "gl/mesa/draw_list.h"

#include <algorithm>
#include <stdexcept>

namespace rastr::mesa {
namespace {

Material material_of(const Object& object, const Piece& piece) {
  if (object.material) return *object.material;
  if (piece.material) return *piece.material;
  Material material = object.fallback_material ? *object.fallback_material : Material{};
  if (!piece.mesh->colors.empty()) material.color = Color(1);
  return material;
}

Coverage coverage_of(const Material& material, const State& state) {
  if (state.blend || state.logic_op) return Coverage::as_stated;
  return material.alpha_mode == AlphaMode::blend ? Coverage::transparent : Coverage::opaque;
}

void add_draws(const std::vector<Object>& objects, const DMat4& view_from_parent, std::vector<Draw>& draws) {
  for (const Object& object : objects) {
    if (object.section || object.edges || object.wireframe) {
      throw std::runtime_error("the Mesa driver draws no sections or edge lines");
    }
    const DMat4 view_from_object = view_from_parent * object.parent_from_object;
    if (object.model) {
      for (const Piece& piece : object.model->pieces) {
        const Material material = material_of(object, piece);
        draws.push_back({piece.mesh.get(), material, object.state.get(),
                         view_from_object * piece.model_from_mesh, coverage_of(material, *object.state)});
      }
    }
    add_draws(object.children, view_from_object, draws);
  }
}

double view_z(const Draw& draw) {
  return (draw.view_from_mesh * DVec4(draw.mesh->bounds.center(), 1)).z;
}

}  // namespace

std::vector<Draw> list_draws(const Pass& pass, const View& view) {
  std::vector<Draw> draws;
  add_draws(pass.objects, view.view_from_world, draws);
  const auto transparent = std::stable_partition(
      draws.begin(), draws.end(), [](const Draw& draw) { return draw.coverage != Coverage::transparent; });
  std::stable_sort(transparent, draws.end(),
                   [](const Draw& a, const Draw& b) { return view_z(a) < view_z(b); });
  return draws;
}

}  // namespace rastr::mesa
