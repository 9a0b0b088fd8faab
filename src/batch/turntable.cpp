#include "batch/turntable.h"

#include "math/transform.h"
#include "platform/number_text.h"
#include "scene/views.h"

namespace rastr {

std::vector<SceneEdit> turntable_edits(const Scene& scene, double degrees) {
  const Camera camera = scene.passes.empty() ? Camera() : scene.passes.front().camera;
  if (camera.eye) {
    const DVec3 eye =
        transform_point(rotation(camera.up, degrees, camera.target.value_or(DVec3(0))), *camera.eye);
    return {{"/camera/eye",
             "[" + shortest_text(eye.x) + "," + shortest_text(eye.y) + "," + shortest_text(eye.z) + "]"}};
  }
  const bool oblique = camera.projection.type == ProjectionType::oblique;
  const Orbit start = camera.orbit.value_or(oblique ? Orbit() : three_quarter_orbit);
  return {{"/camera/azimuth", shortest_text(start.azimuth_degrees + degrees)},
          {"/camera/elevation", shortest_text(start.elevation_degrees)},
          {"/camera/steady", "true"}};
}

}  // namespace rastr
