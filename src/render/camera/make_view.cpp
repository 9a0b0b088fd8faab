#include "render/camera/make_view.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "render/camera/clearance.h"

namespace rastr {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

struct DepthSpan {
  double near = infinity;
  double far = -infinity;
};

DepthSpan depth_span_of(const Item& item, const Pose& pose) {
  DepthSpan span;
  const DVec4 distance = DVec4(-pose.basis.back, glm::dot(pose.basis.back, pose.eye)) * item.world_from_mesh;
  const Mesh& mesh = *item.mesh;
  for (int i = 0; i < 8 && !mesh.bounds.empty(); ++i) {
    const DVec4 corner(mesh.bounds.corner(i), 1);
    const double value = glm::dot(distance, corner) / (item.world_from_mesh * corner).w;
    span = {std::min(span.near, value), std::max(span.far, value)};
  }
  if (std::find(mesh.w.begin(), mesh.w.end(), 0.0F) != mesh.w.end()) span = {-infinity, infinity};
  return span;
}

// How near a visible point of `item` can be, when the item reaches round or behind the eye.
double nearest_visible(const Item& item, const Pose& pose) {
  if (!item.mesh->w.empty()) return 0;
  const Bounds box = item.world_bounds();
  const double x = std::max(std::abs(pose.window.left), std::abs(pose.window.right));
  const double y = std::max(std::abs(pose.window.bottom), std::abs(pose.window.top));
  return glm::distance(pose.eye, glm::clamp(pose.eye, box.min, box.max)) / std::sqrt(1 + x * x + y * y);
}

// A near plane much closer than the target wastes the depth buffer's precision. It goes closer only for
// primitives that it would cut, and never so close that floats can't tell the farthest from the far plane.
double fitted_near_plane(DepthSpan boxes, double distance, const Pose& pose, const Subject& subject) {
  double near = std::max(boxes.near, 0.005 * std::min(distance, boxes.far));
  if (std::isinf(boxes.far)) return 0.98 * near;
  const double least = 1e-5 * boxes.far;
  for (const Item* item : subject.items()) {
    if (near > std::max(least, boxes.near) && item->mesh->w.empty() && nearest_visible(*item, pose) < near)
      near = clearance(*item, pose, least, near);
  }
  return 0.98 * std::max(near, least / 10);
}

DepthSpan fitted_depth_span(std::optional<double> given_near, const Pose& pose, const Subject& subject) {
  DepthSpan all;
  for (const Item* item : subject.items()) {
    const DepthSpan span = depth_span_of(*item, pose);
    if (!pose.parallel && !(span.far > 0)) continue;
    all.near =
        std::min(all.near, pose.parallel ? span.near : std::max(span.near, nearest_visible(*item, pose)));
    all.far = std::max(all.far, span.far);
  }
  const double distance = pose.target_distance > 0 ? pose.target_distance : subject.size();
  if (!(all.near <= all.far)) return {distance / 2, distance * 2};
  if (!pose.parallel) {
    const double near = given_near ? *given_near : fitted_near_plane(all, distance, pose, subject);
    // Over a deep span, a fiftieth of the distance is less than one step of depth.
    return {near, (near > 1e-4 * all.far ? 1.02 : 2) * all.far};
  }

  // A parallel projection has no horizon, so what is endless is cut off well beyond the window.
  const double reach = 1000 * std::max(std::abs(pose.window.top - pose.window.bottom), distance);
  if (std::isinf(all.far)) all = {-reach, reach};
  const double pad = 0.02 * std::max(all.far - all.near, subject.size());
  return {all.near - pad, all.far + pad};
}

DepthSpan depth_span(const Projection& projection, const Pose& pose, const Subject& subject) {
  if (projection.near && projection.far) return {*projection.near, *projection.far};
  DepthSpan span = fitted_depth_span(projection.near, pose, subject);
  if (projection.near)
    span = {*projection.near, std::max(span.far, *projection.near + 0.01 * subject.size())};
  if (projection.far) span.far = *projection.far;
  if (span.near >= span.far) span.near = pose.parallel ? span.far - subject.size() : span.far / 2;
  return span;
}

// Maps the view volume to the cube from 0 to 1. Distances are in world units.
DMat4 cube_from_eye(const Pose& pose, const DepthSpan& span) {
  const ViewWindow& window = pose.window;
  const DVec4 distance(0, 0, -1, 0);
  const DVec4 one(0, 0, 0, 1);
  const DVec4 w = pose.parallel ? one : distance;
  const DVec4 behind_target = distance - one * pose.target_distance;
  const DVec4 x = DVec4(1, 0, 0, 0) + behind_target * pose.slant.x - w * window.left;
  const DVec4 y = DVec4(0, 1, 0, 0) + behind_target * pose.slant.y - w * window.bottom;
  const DVec4 z =
      (distance - one * span.near) / (pose.parallel ? span.far - span.near : 1 - span.near / span.far);
  return glm::transpose(DMat4(x / (window.right - window.left), y / (window.top - window.bottom), z, w));
}

// The distances at which the view's axis meets the near and far planes of a projection matrix.
DepthSpan depth_span_of(const DMat4& clip_from_view) {
  const auto distance_at = [&](double z) {
    return (clip_from_view[3].z - z * clip_from_view[3].w) / (clip_from_view[2].z - z * clip_from_view[2].w);
  };
  return {distance_at(-1), std::abs(distance_at(1))};
}

double power_of_two_near(double size) {
  int exponent = 0;
  if (std::isfinite(size)) std::frexp(size, &exponent);
  return std::ldexp(1.0, exponent);
}

}  // namespace

View make_view(const Camera& camera, const Pose& pose, const Rect& viewport, const Subject& subject) {
  const bool has_matrix = camera.projection.type == ProjectionType::matrix;
  const DMat4& given = camera.projection.clip_from_view;
  const DepthSpan span = has_matrix ? depth_span_of(given) : depth_span(camera.projection, pose, subject);
  const DMat4 to_cube =
      has_matrix ? translation(DVec3(0.5)) * scaling(DVec3(0.5)) * given : cube_from_eye(pose, span);

  View view;
  view.parallel = has_matrix ? given[2].w == 0 : pose.parallel;
  view.unit = power_of_two_near(pose.target_distance);
  view.near = span.near;
  view.far = span.far;
  view.target_distance = pose.target_distance;
  view.viewport = viewport;
  view.eye = pose.eye;
  if (view.parallel && !camera.eye) view.viewer = {0, 0, 1, 0};
  view.view_from_world = scaling(DVec3(1 / view.unit)) * pose.basis.local_from_world(pose.eye);
  view.window_from_view = translation({viewport.x, viewport.y, 0}) *
                          scaling({viewport.width, viewport.height, 1}) * to_cube * scaling(DVec3(view.unit));
  if (!view.parallel) view.window_from_view /= view.unit;  // so that w is the distance in view units
  return view;
}

View shifted(View view, DVec2 sideways, double focus) {
  DMat4 shear(1);
  shear[2] = DVec4(-sideways / focus, 1, 0);
  const DVec3 offset(sideways / view.unit, 0);
  view.eye += glm::inverse(DMat3(view.view_from_world)) * offset;
  view.view_from_world = translation(-offset) * view.view_from_world;
  view.window_from_view = view.window_from_view * shear;
  return view;
}

}  // namespace rastr
