#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "math/bounds.h"
#include "scene/scene.h"

namespace rastr {

// What a model or scene draws, instances counted.
struct Census {
  uint64_t triangles = 0;
  uint64_t lines = 0;
  uint64_t points = 0;
  uint64_t instances = 0;

  uint64_t primitives() const { return triangles + lines + points; }
  void add(Primitive kind, uint64_t count) {
    (kind == Primitive::triangles ? triangles : kind == Primitive::lines ? lines : points) += count;
  }
};

Census take_census(const Model& model);
Census take_census(const Scene& scene);

// Tight around the vertices, whatever the transforms.
Bounds exact_bounds(const Model& model, const DMat4& world_from_model = DMat4(1));
Bounds exact_bounds(std::span<const Pass> passes, const DMat4& frame_from_world = DMat4(1));

// The names of the objects that have a mesh, pass by pass, parents first. Object id n is entry n - 1.
std::vector<std::string> object_names(const Scene& scene);

}  // namespace rastr
