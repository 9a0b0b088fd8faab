#include "render/camera/monge.h"

#include <algorithm>

#include "scene/views.h"

namespace rastr {

std::vector<Pane> panes_of(const Camera& camera, const Rect& viewport, const Subject& subject) {
  if (!camera.monge_sheet) return {{camera, viewport}};
  const int width = std::max(1, viewport.width / 2);
  const int height = std::max(1, viewport.height / 2);

  const SubjectBox tight(subject, camera.up);
  const DVec3 size = tight.box.size();
  const double needed =
      std::max({size.y, size.z, std::max(size.x, size.z) * height / width}) / (1 - 2 * camera.margin);

  Camera fitted = camera;
  fitted.monge_sheet = false;
  fitted.projection.type = ProjectionType::orthographic;
  Camera aligned = fitted;
  aligned.target = camera.target.value_or(tight.center());
  aligned.projection.height = camera.projection.height.value_or(needed > 0 ? needed : 1);

  const auto pane = [&](Camera from, Orbit orbit, int column, int row) {
    from.orbit = orbit;
    return Pane{from, {viewport.x + column * width, viewport.y + row * height, width, height}};
  };
  return {pane(aligned, {0, 0}, 0, 1), pane(aligned, {-90, 0}, 1, 1), pane(aligned, {0, 90}, 0, 0),
          pane(fitted, isometric_orbit, 1, 0)};
}

}  // namespace rastr
