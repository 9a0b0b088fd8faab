#include "picture/turntable.h"

#include "math/transform.h"
#include "scene/views.h"

namespace rastr {

Scene turned_scene(Scene scene, double degrees) {
  for (Pass& pass : scene.passes) {
    Camera& camera = pass.camera;
    if (camera.eye) {
      camera.eye =
          transform_point(rotation(camera.up, degrees, camera.target.value_or(DVec3(0))), *camera.eye);
    } else {
      camera.orbit = orbit_of(camera);
      camera.orbit->azimuth_degrees += degrees;
      camera.steady = true;
    }
  }
  return scene;
}

}  // namespace rastr
