#pragma once

#include <array>
#include <vector>

#include "scene/camera.h"
#include "shape/comparison.h"

namespace rastr {

// A point of what has changed, standing for `weight` of its area.
struct ChangeSample {
  DVec3 point;
  DVec3 normal;  // of unit length, or zero for a line or point
  double weight;
};

// Two compared surfaces, sorted into models by what became of them. All are in the comparison's own
// coordinates.
struct ChangeModel {
  Model unchanged;
  Model recolored;
  std::array<Model, 2> changed;       // what was removed, and what was added
  std::vector<ChangeSample> samples;  // a few hundred at most; their weights add up to 1
  Bounds bounds;                      // of both surfaces
};

ChangeModel build_change_model(const shape::ModelComparison& comparison);

// The direction from which a change shows best, among those around `up`. If nothing has changed, it is the
// usual one.
Orbit best_orbit(const shape::ModelComparison& comparison, const ChangeModel& change, DVec3 up);

// The share of the change that lies behind unchanged surface, seen from a direction.
double hidden_share(const shape::ModelComparison& comparison, const ChangeModel& change, DVec3 to_viewer);

}  // namespace rastr
