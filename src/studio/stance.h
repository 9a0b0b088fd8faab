#pragma once

#include <vector>

#include "scene/camera.h"
#include "scene/model.h"

namespace rastr {

// Points spread over a model's triangles by area, centred and scaled to a box of diagonal 1.
struct SurfaceSample {
  struct Point {
    Vec3 position, normal;
    float detail;  // how much finer its triangle is than the mean
  };

  explicit SurfaceSample(const Model& model);

  std::vector<Point> points;  // none for a model without faces
};

// Whether the model's format has no rule for which axis is up.
bool lacks_fixed_axes(const Model& model);

// The axis that stands the model on its base. `usual` stays unless the model would topple that way, and has a
// clear base on another side.
DVec3 standing_axis(const SurfaceSample& sample, DVec3 usual);

// `usual`, or another three-quarter view if that shows clearly more of the shape. A model that is known to
// face the front is not shown from behind.
Orbit most_informative_orbit(const SurfaceSample& sample, DVec3 up, Orbit usual, bool has_front);

}  // namespace rastr
