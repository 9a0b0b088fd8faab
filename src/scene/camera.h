#pragma once

#include <optional>

#include "math/vectors.h"

namespace rastr {

// A camera looks along its own -z, with +y up. Clip space is OpenGL's: -w <= x, y, z <= w, and window depth
// runs from 0 at `near` to 1 at `far`. In perspective, depth goes as 1 / distance, so most of its precision
// lies close to `near`: when they are left out, both planes are drawn tight around the scene.

enum class ProjectionType { perspective, frustum, orthographic, oblique, matrix };

// A rectangle in view space: on the near plane for a frustum.
struct ViewWindow {
  double left, right, bottom, top;

  bool operator==(const ViewWindow&) const = default;
};

struct Projection {
  ProjectionType type = ProjectionType::perspective;
  std::optional<double> near;  // distances along the view direction
  std::optional<double> far;

  double fov_degrees = 45;  // perspective: vertical
  // Perspective. 2 levels the camera so that verticals stay vertical, and 1 also turns it to the nearest
  // world axis. A lens shift then brings the target back to the middle.
  int vanishing_points = 3;

  // frustum: required. orthographic: an off-centre box in place of `height`
  std::optional<ViewWindow> window;
  std::optional<double> height;  // orthographic and oblique; fits the scene when left out
  double angle_degrees = 45;     // oblique
  double depth_scale = 0.5;
  DMat4 clip_from_view{1};  // matrix

  bool operator==(const Projection&) const = default;
};

// The direction from the scene to a camera that has no eye. Azimuth 0 is the front (+z when y is up, -y when
// z is), and 90 is the right. Elevation 90 is above.
struct Orbit {
  double azimuth_degrees = 0;
  double elevation_degrees = 0;

  bool operator==(const Orbit&) const = default;
};

struct Camera {
  std::optional<DVec3> eye{};     // left out, the camera is placed to fit the scene
  std::optional<DVec3> target{};  // left out: the origin with an eye, the scene's middle without
  DVec3 up{0, 1, 0};
  Projection projection{};

  // For a camera without an eye.
  std::optional<Orbit> orbit{};  // left out: three-quarter, or the front for an oblique projection
  double margin = 0.04;          // the share of the viewport left free on each side
  bool steady = false;           // fit every azimuth at once, so that a turntable neither zooms nor drifts
  bool monge_sheet = false;      // front, plan, side and isometric views in the viewport's quarters

  bool operator==(const Camera&) const = default;
};

}  // namespace rastr
