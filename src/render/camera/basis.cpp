#include "render/camera/basis.h"

#include <cmath>

#include "math/elementary.h"
#include "math/transform.h"
#include "scene/views.h"

namespace rastr {

DMat4 Basis::local_from_world(DVec3 origin) const {
  return DMat4(glm::transpose(DMat3(right, up, back))) * translation(-origin);
}

Basis front_basis(DVec3 up) {
  up = glm::normalize(up);
  const DVec3 front = std::abs(up.z) > 0.99 ? DVec3(0, up.z > 0 ? -1 : 1, 0) : DVec3(0, 0, 1);
  const DVec3 right = glm::normalize(glm::cross(up, front));
  return {right, up, glm::cross(right, up)};
}

Basis look_along(DVec3 back, DVec3 up) {
  back = glm::normalize(back);
  DVec3 right = glm::cross(glm::normalize(up), back);
  if (glm::length(right) < 1e-9) right = front_basis(up).right;
  right = glm::normalize(right);
  return {right, glm::cross(back, right), back};
}

Basis camera_basis(const Camera& camera) {
  if (camera.eye) return look_along(*camera.eye - camera.target.value_or(DVec3(0)), camera.up);

  const Orbit orbit = orbit_of(camera);
  const Basis front = front_basis(camera.up);
  const double sine = sin_degrees(orbit.azimuth_degrees);
  const double cosine = cos_degrees(orbit.azimuth_degrees);
  const DVec3 right = front.to_world({cosine, 0, -sine});
  const DVec3 back = front.to_world({sine, 0, cosine}) * cos_degrees(orbit.elevation_degrees) +
                     front.up * sin_degrees(orbit.elevation_degrees);
  return {right, glm::cross(back, right), back};
}

}  // namespace rastr
