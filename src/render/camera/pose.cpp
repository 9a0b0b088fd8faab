#include "render/camera/pose.h"

#include <algorithm>
#include <cmath>

#include "math/elementary.h"

namespace rastr {
namespace {

// A window as its middle and half its size, so that one formula serves x and y.
struct Extent {
  DVec2 middle, half;
};

Extent extent_of(const ViewWindow& w) {
  return {DVec2(w.right + w.left, w.top + w.bottom) * 0.5, DVec2(w.right - w.left, w.top - w.bottom) * 0.5};
}

ViewWindow window_of(const Extent& e) {
  return {e.middle.x - e.half.x, e.middle.x + e.half.x, e.middle.y - e.half.y, e.middle.y + e.half.y};
}

// The subject as a camera sees it: measured along the camera's axes, from an origin.
struct CameraSpace {
  const Subject& subject;
  const Camera& camera;
  Basis basis;
  DVec3 origin;

  double reach(DVec3 local) const {
    const DVec3 direction = basis.to_world(local);
    return camera.steady && !camera.eye ? subject.turning_reach(direction, origin, glm::normalize(camera.up))
                                        : subject.reach(direction, origin);
  }
  // The largest of sign * (x + slope * z), and of the same in y.
  DVec2 reach(double sign, DVec2 slope) const {
    return {reach(DVec3(1, 0, slope.x) * sign), reach(DVec3(0, 1, slope.y) * sign)};
  }
  double usable() const { return 1 - 2 * camera.margin; }
};

// Turns the camera for one- or two-point perspective, and returns the lens shift that keeps its aim.
DVec2 level(const Camera& camera, Basis& basis) {
  const Basis front = front_basis(camera.up);
  const double x = glm::dot(basis.back, front.right);
  const double z = glm::dot(basis.back, front.back);
  if (std::abs(x) + std::abs(z) < 1e-6)
    return DVec2(0);  // straight up or down has one vanishing point already
  DVec3 back(x, 0, z);
  if (camera.projection.vanishing_points == 1) back[std::abs(x) > std::abs(z) ? 2 : 0] = 0;
  const DVec3 aim = -basis.back;
  basis = look_along(front.to_world(back), front.up);
  return DVec2(glm::dot(aim, basis.right), glm::dot(aim, basis.up)) / -glm::dot(aim, basis.back);
}

Extent perspective_lens(const Projection& projection, double aspect) {
  if (projection.type == ProjectionType::frustum) {
    const Extent extent = extent_of(*projection.window);
    const double near = projection.near.value_or(1);
    return {extent.middle / near, extent.half / near};
  }
  return {DVec2(0), DVec2(aspect, 1) * tan_degrees(projection.fov_degrees / 2)};
}

// A point is inside the lens' upper side when x + high * z <= eye.x + high * eye.z, and likewise for the
// lower. The nearest eye that holds every point is where the two planes that touch the subject meet.
DVec3 fit_perspective_eye(const CameraSpace& space, const Extent& lens) {
  const DVec2 half = glm::abs(lens.half) * space.usable();
  const DVec2 high = space.reach(1, lens.middle + half);
  const DVec2 low = space.reach(-1, lens.middle - half);
  const bool aimed = space.camera.target.has_value();
  const DVec2 distances = (aimed ? glm::max(high, low) : (high + low) * 0.5) / half;
  const double gap = std::max(0.02 * space.subject.size(), 1.001 * space.camera.projection.near.value_or(0));
  const double clear_of_subject = space.reach({0, 0, 1}) + gap;
  const double distance = std::max({distances.x, distances.y, clear_of_subject});
  return {(aimed ? DVec2(0) : (high - low) * 0.5) - lens.middle * distance, distance};
}

// Any distance gives the same picture, so it is chosen to put the subject between the planes that are given.
double fit_parallel_distance(const CameraSpace& space) {
  const Projection& projection = space.camera.projection;
  const double front = space.reach({0, 0, 1});
  const double pad = 0.001 * space.subject.size();
  double distance = front + space.subject.size();
  if (projection.far) distance = std::min(distance, *projection.far - space.reach({0, 0, -1}) - pad);
  return projection.near ? std::max(distance, front + *projection.near + pad) : distance;
}

Extent parallel_window(const CameraSpace& space, double aspect, DVec2 slant) {
  const Camera& camera = space.camera;
  if (camera.projection.window) return extent_of(*camera.projection.window);
  const bool aimed = camera.eye || camera.target;
  if (aimed && camera.projection.height)
    return {DVec2(0), DVec2(aspect, 1) * (*camera.projection.height / 2)};

  const DVec2 high = space.reach(1, -slant);
  const DVec2 low = space.reach(-1, -slant);
  const DVec2 needed = (aimed ? glm::max(high, low) : (high + low) * 0.5) / space.usable();
  double half_height = std::max(needed.y, needed.x / aspect);
  if (!(half_height > 1e-9 * space.subject.size())) half_height = space.subject.size() / 2;
  if (camera.projection.height) half_height = *camera.projection.height / 2;
  return {aimed ? DVec2(0) : (high - low) * 0.5, DVec2(aspect, 1) * half_height};
}

DVec2 slant_of(const Projection& projection) {
  if (projection.type != ProjectionType::oblique) return DVec2(0);
  return DVec2(cos_degrees(projection.angle_degrees), sin_degrees(projection.angle_degrees)) *
         projection.depth_scale;
}

}  // namespace

std::vector<DVec3> fit_directions(const Camera& camera, double aspect) {
  Basis basis = camera_basis(camera);
  Extent slopes{-slant_of(camera.projection), DVec2(0)};
  if (!is_parallel(camera.projection)) {
    slopes = perspective_lens(camera.projection, aspect);
    if (camera.projection.vanishing_points < 3) slopes.middle += level(camera, basis);
  }
  std::vector<DVec3> directions;
  for (const double sign : {1, -1}) {
    const DVec2 slope = slopes.middle + glm::abs(slopes.half) * (sign * (1 - 2 * camera.margin));
    for (const DVec3 local : {DVec3(1, 0, slope.x), DVec3(0, 1, slope.y), DVec3(0, 0, 1)})
      directions.push_back(basis.to_world(local * sign));
  }
  return directions;
}

Pose pose_camera(const Camera& camera, double aspect, const Subject& subject) {
  const Projection& projection = camera.projection;
  const DVec3 target = camera.target.value_or(camera.eye ? DVec3(0) : subject.bounds().center());
  Pose pose{};
  pose.basis = camera_basis(camera);
  pose.parallel = is_parallel(projection);

  if (pose.parallel) {
    pose.slant = slant_of(projection);
    const CameraSpace space{subject, camera, pose.basis, target};
    pose.window = window_of(parallel_window(space, aspect, pose.slant));
    pose.eye = camera.eye ? *camera.eye : target + pose.basis.back * fit_parallel_distance(space);
  } else {
    Extent lens = perspective_lens(projection, aspect);
    if (projection.vanishing_points < 3) lens.middle += level(camera, pose.basis);
    pose.window = window_of(lens);
    pose.eye =
        camera.eye
            ? *camera.eye
            : target + pose.basis.to_world(fit_perspective_eye({subject, camera, pose.basis, target}, lens));
  }
  pose.target_distance = glm::dot(pose.eye - target, pose.basis.back);
  return pose;
}

}  // namespace rastr
