#pragma once

#include <optional>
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

// The normal of the side of a thin model that has raised or sunken shapes, such as a sign's letters: near
// `front` if that side has any. Seen face on, they would be lit just like their ground. With `shows_colors`,
// shapes that have a colour of their own do not count.
std::optional<DVec3> side_with_relief(const Model& model, DVec3 front, bool shows_colors);

// The direction from which a model is best seen.
struct Viewpoint {
  enum class Kind { three_quarter, face_on, relief };

  Orbit orbit;
  Kind kind = Kind::three_quarter;
};

struct ViewpointOptions {
  DVec3 up;
  bool keeps_materials = true;  // so that their colours show, and their single sides are culled
  bool tilts_relief = true;
  const SurfaceSample* surface = nullptr;  // if set, the view that shows the most of it is chosen
};

Viewpoint choose_viewpoint(const Model& model, const ViewpointOptions& options);

}  // namespace rastr
