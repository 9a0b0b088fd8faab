#include "scene/census.h"

#include "scene/walk.h"

namespace rastr {
namespace {

void count(const Model& model, Census& census) {
  for (const Piece& piece : model.pieces) census.add(piece.mesh->primitive, piece.mesh->primitive_count());
  census.instances += model.pieces.size();
}

bool keeps_boxes_tight(const DMat4& matrix) {
  for (int row = 0; row < 3; ++row) {
    if ((matrix[0][row] != 0) + (matrix[1][row] != 0) + (matrix[2][row] != 0) > 1) return false;
  }
  return glm::transpose(matrix)[3] == DVec4(0, 0, 0, 1);
}

Bounds exact_bounds(const Mesh& mesh, const DMat4& world_from_mesh) {
  if (keeps_boxes_tight(world_from_mesh)) return mesh.bounds.transformed(world_from_mesh);
  Bounds bounds;
  for (size_t i = 0; i < mesh.positions.size(); ++i) {
    const DVec4 point = world_from_mesh * DVec4(mesh.positions[i], mesh.w.empty() ? 1 : mesh.w[i]);
    if (point.w != 0) bounds.add(DVec3(point) / point.w);
  }
  return bounds;
}

}  // namespace

Census take_census(const Model& model) {
  Census census;
  count(model, census);
  return census;
}

Census take_census(const Scene& scene) {
  Census census;
  walk_passes(scene.passes,
              [&](const Object& object, const DMat4& /*placed*/) { count(*object.model, census); });
  return census;
}

Bounds exact_bounds(const Model& model, const DMat4& world_from_model) {
  Bounds bounds;
  for (const Piece& piece : model.pieces) {
    bounds.add(exact_bounds(*piece.mesh, world_from_model * piece.model_from_mesh));
  }
  return bounds;
}

Bounds exact_bounds(std::span<const Pass> passes, const DMat4& frame_from_world) {
  Bounds bounds;
  walk_passes(passes, [&](const Object& object, const DMat4& placed) {
    bounds.add(exact_bounds(*object.model, frame_from_world * placed));
  });
  return bounds;
}

std::vector<std::string> object_names(const Scene& scene) {
  std::vector<std::string> names;
  walk_passes(scene.passes,
              [&](const Object& object, const DMat4& /*placed*/) { names.push_back(object.name); });
  return names;
}

}  // namespace rastr
