#include "gl/mesa/view.h"

#include <cmath>
#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>
#include <stdexcept>

namespace rastr::mesa {
namespace {

template <class T>
const T& given(const std::optional<T>& value) {
  if (!value) throw std::runtime_error("the Mesa driver does not fit cameras to scenes");
  return *value;
}

DMat4 parallel_box(const Projection& projection, double aspect) {
  const auto centered = [&] {
    const double top = given(projection.height) / 2;
    return ViewWindow{-top * aspect, top * aspect, -top, top};
  };
  const ViewWindow box = projection.window ? *projection.window : centered();
  return glm::ortho(box.left, box.right, box.bottom, box.top, given(projection.near), given(projection.far));
}

// A point at view z lies d = -z - target_distance behind the target, and moves by d * slope.
DMat4 oblique_shear(const Projection& projection, double target_distance) {
  const double angle = glm::radians(projection.angle_degrees);
  const DVec2 slope = projection.depth_scale * DVec2(std::cos(angle), std::sin(angle));
  DMat4 shear(1);
  shear[2] = DVec4(-slope, 1, 0);
  shear[3] = DVec4(-slope * target_distance, 0, 1);
  return shear;
}

DMat4 projection_matrix(const Projection& projection, double aspect, double target_distance) {
  switch (projection.type) {
    case ProjectionType::perspective:
      return glm::perspective(glm::radians(projection.fov_degrees), aspect, given(projection.near),
                              given(projection.far));
    case ProjectionType::frustum: {
      const ViewWindow& window = given(projection.window);
      return glm::frustum(window.left, window.right, window.bottom, window.top, given(projection.near),
                          given(projection.far));
    }
    case ProjectionType::orthographic:
      return parallel_box(projection, aspect);
    case ProjectionType::oblique:
      return parallel_box(projection, aspect) * oblique_shear(projection, target_distance);
    case ProjectionType::matrix:
      break;
  }
  return projection.clip_from_view;
}

}  // namespace

View make_view(const Camera& camera, double aspect) {
  const DVec3 eye = given(camera.eye);
  const DVec3 target = camera.target.value_or(DVec3(0));
  return {glm::lookAt(eye, target, camera.up),
          projection_matrix(camera.projection, aspect, glm::distance(eye, target))};
}

}  // namespace rastr::mesa
