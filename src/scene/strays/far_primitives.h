#pragma once

#include <vector>

#include "math/bounds.h"
#include "scene/primitives.h"

namespace rastr {

// The few points, specks and slivers that lie so far from the rest that they at least double the model's
// size. They are in the model's order. A far part that has a shape of its own, and whatever grows out of the
// rest, is not listed.
std::vector<ModelPrimitive> find_far_primitives(const Model& model);

inline double diagonal(const Bounds& box) {
  return box.empty() ? 0 : glm::length(box.size());
}

inline Bounds grown(const Bounds& box, double margin) {
  return {box.min - margin, box.max + margin};
}

}  // namespace rastr
