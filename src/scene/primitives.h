#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "scene/model.h"

namespace rastr {

// One triangle, line or point of a model's piece.
struct ModelPrimitive {
  const Piece* piece;
  size_t index;

  uint32_t vertex(size_t corner) const {
    return piece->mesh->indices[index * piece->mesh->corners() + corner];
  }
  // In the model's space.
  DVec3 position(size_t corner) const {
    return transform_point(piece->model_from_mesh, DVec3(piece->mesh->positions[vertex(corner)]));
  }
  std::array<DVec3, 3> triangle() const { return {position(0), position(1), position(2)}; }

  // A triangle's normal on its front side, as long as twice its area. A mirror reverses the winding.
  DVec3 area_normal() const {
    const auto [a, b, c] = triangle();
    const DVec3 normal = glm::cross(b - a, c - a);
    return glm::determinant(DMat3(piece->model_from_mesh)) < 0 ? -normal : normal;
  }
};

// Calls visit(ModelPrimitive) for every `step`-th primitive of one kind, or of any.
template <class Visit>
void sample_primitives(const Model& model, std::optional<Primitive> kind, uint64_t step, const Visit& visit) {
  uint64_t next = 0;
  for (const Piece& piece : model.pieces) {
    if (kind && piece.mesh->primitive != *kind) continue;
    const size_t count = piece.mesh->primitive_count();
    for (; next < count; next += step) visit(ModelPrimitive{&piece, next});
    next -= count;
  }
}

}  // namespace rastr
