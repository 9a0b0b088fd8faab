#pragma once

#include <cstdint>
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
};

Census take_census(const Model& model);
Census take_census(const Scene& scene);

// Tight around the vertices, whatever the transforms.
Bounds exact_bounds(const Model& model, const DMat4& world_from_model = DMat4(1));
Bounds exact_bounds(const Scene& scene);

// The names of the objects that have a mesh, pass by pass, parents first. Object id n is entry n - 1.
std::vector<std::string> object_names(const Scene& scene);

}  // namespace rastr
