#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "scene/model.h"

namespace rastr {

// One triangle, line or point of a model's part.
struct ModelPrimitive {
  const Part* part;
  size_t index;

  uint32_t vertex(size_t corner) const { return part->mesh->indices[index * part->mesh->corners() + corner]; }
  // In the model's space.
  DVec3 position(size_t corner) const {
    return transform_point(part->model_from_mesh, DVec3(part->mesh->positions[vertex(corner)]));
  }
  std::array<DVec3, 3> triangle() const { return {position(0), position(1), position(2)}; }

  // A triangle's normal on its front side, as long as twice its area. A mirror reverses the winding.
  DVec3 area_normal() const {
    const auto [a, b, c] = triangle();
    const DVec3 normal = glm::cross(b - a, c - a);
    return glm::determinant(DMat3(part->model_from_mesh)) < 0 ? -normal : normal;
  }
};

// Calls visit(ModelPrimitive) for every `step`-th primitive of one kind, or of any.
template <class Visit>
void sample_primitives(const Model& model, std::optional<Primitive> kind, uint64_t step, const Visit& visit) {
  uint64_t next = 0;
  for (const Part& part : model.parts) {
    if (kind && part.mesh->primitive != *kind) continue;
    const size_t count = part.mesh->primitive_count();
    for (; next < count; next += step) visit(ModelPrimitive{&part, next});
    next -= count;
  }
}

}  // namespace rastr
