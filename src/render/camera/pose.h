#pragma once

#include "render/camera/basis.h"
#include "render/camera/subject.h"
#include "scene/camera.h"

namespace rastr {

// A camera with everything settled but its near and far planes.
struct Pose {
  Basis basis;
  DVec3 eye;
  double target_distance;  // along the view direction
  bool parallel;
  ViewWindow window;  // in perspective, at distance 1
  DVec2 slant{0};     // oblique: how far a point moves for each unit that it lies behind the target
};

inline bool is_parallel(const Projection& projection) {
  return projection.type == ProjectionType::orthographic || projection.type == ProjectionType::oblique;
}

// Whether a parallel projection takes the size of its window from the subject.
inline bool fits_its_window(const Projection& projection) {
  return is_parallel(projection) && !projection.height && !projection.window;
}

Pose pose_camera(const Camera& camera, double aspect, const Subject& subject);

// The directions in world space along which pose_camera measures the subject of a camera that is not steady.
std::vector<DVec3> fit_directions(const Camera& camera, double aspect);

}  // namespace rastr
