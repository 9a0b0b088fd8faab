#include "studio/viewpoint.h"

#include <algorithm>
#include <cmath>

#include "math/elementary.h"
#include "render/camera/basis.h"
#include "scene/census.h"
#include "scene/primitives.h"
#include "scene/views.h"

namespace rastr {
namespace {

constexpr double flat_thickness = 0.025;  // as a share of the width

struct Sample {
  std::vector<DVec3> points;  // relative to their mean, and scaled to a size of about 1
  DVec3 facing{0};            // the mean of the front sides' normals, by area
};

// Corners of primitives from all over the model.
Sample sample_of(const Model& model) {
  const uint64_t step = take_census(model).primitives() / 1024 + 1;
  Sample sample;
  double area = 0;
  sample_primitives(model, std::nullopt, step, [&](ModelPrimitive primitive) {
    const Mesh& mesh = *primitive.piece->mesh;
    for (size_t corner = 0; corner < mesh.corners(); ++corner)
      sample.points.push_back(primitive.position(corner));
    if (mesh.primitive != Primitive::triangles) return;
    const DVec3 normal = primitive.area_normal();
    sample.facing += normal;
    area += glm::length(normal);
  });
  if (area > 0) sample.facing /= area;

  Bounds box;
  DVec3 mean(0);
  for (const DVec3& point : sample.points) {
    box.add(point);
    mean += point / static_cast<double>(sample.points.size());
  }
  for (DVec3& point : sample.points) point = (point - mean) / std::max(glm::length(box.size()), 1e-300);
  return sample;
}

// The eigenvector of a symmetric matrix that has the largest eigenvalue, by power iteration with repeated
// squaring.
DVec3 dominant_axis(DMat3 matrix) {
  for (int i = 0; i < 6; ++i) {
    matrix /= std::max(matrix[0][0] + matrix[1][1] + matrix[2][2], 1e-300);
    matrix = matrix * matrix;
  }
  const int column = matrix[0][0] >= std::max(matrix[1][1], matrix[2][2]) ? 0
                     : matrix[1][1] >= matrix[2][2]                       ? 1
                                                                          : 2;
  return glm::normalize(matrix[column]);
}

double extent_along(const Sample& sample, DVec3 direction) {
  double low = 0;
  double high = 0;
  for (const DVec3& point : sample.points) {
    low = std::min(low, glm::dot(point, direction));
    high = std::max(high, glm::dot(point, direction));
  }
  return high - low;
}

// The normal of a flat model, on its front side or else the side that the usual view sees.
std::optional<DVec3> flat_side(const Sample& sample, const Basis& front) {
  DMat3 spread(0);
  for (const DVec3& point : sample.points) spread += glm::outerProduct(point, point);
  // Principal component analysis: the direction of least variance is the dominant eigenvector of the
  // cofactors.
  const DVec3 normal = dominant_axis(normal_matrix(spread));
  const double width = extent_along(sample, glm::cross(normal, dominant_axis(spread)));
  if (!(width > 1e-6 && extent_along(sample, normal) < flat_thickness * width)) return std::nullopt;
  const double facing = glm::dot(normal, sample.facing);
  const double side = std::abs(facing) > 0.5 ? facing : glm::dot(normal, front.to_world({0.5, 0.6, 0.7}));
  return side < 0 ? -normal : normal;
}

double to_tenths(double degrees) {
  return std::round(degrees * 10) / 10 + 0.0;
}

Orbit face_on_orbit(DVec3 normal, const Basis& front) {
  const DVec2 level(glm::dot(normal, front.right), glm::dot(normal, front.back));
  const double elevation = atan2_degrees(glm::dot(normal, front.up), glm::length(level));
  if (std::abs(elevation) > 87) return {0, elevation > 0 ? 90.0 : -90.0};
  return {to_tenths(atan2_degrees(level.x, level.y)), to_tenths(elevation)};
}

// Far enough from face on to show the walls of letters, and near enough to read them.
Orbit tilted(Orbit face_on) {
  const double elevation = face_on.elevation_degrees;
  if (std::abs(elevation) > 45)
    return {face_on.azimuth_degrees + 15, elevation - std::copysign(35, elevation)};
  return {face_on.azimuth_degrees + 28, elevation + 22};
}

Orbit three_quarter_view(const Sample& sample, const Basis& front) {
  // The view leans towards the broad side of a model that is thin along one axis.
  const DVec3 size(extent_along(sample, front.right), extent_along(sample, front.up),
                   extent_along(sample, front.back));
  const auto thinness = [&](int axis, double from) {
    const double others = std::min(size[(axis + 1) % 3], size[(axis + 2) % 3]);
    return others > 0 ? std::clamp(1 - size[axis] / (from * others), 0.0, 1.0) : 0;
  };
  const DVec3 thin(thinness(0, 0.4), thinness(1, 0.67), thinness(2, 0.4));
  return {three_quarter_orbit.azimuth_degrees + std::round(45 * thin.x - 22 * thin.z),
          three_quarter_orbit.elevation_degrees + std::round(20 * thin.y - 15 * (thin.x + thin.z))};
}

Viewpoint viewpoint_for_shape(const Model& model, const ViewpointOptions& options) {
  const Sample sample = sample_of(model);
  const Basis front = front_basis(options.up);
  const std::optional<DVec3> side = flat_side(sample, front);
  if (!side) return {three_quarter_view(sample, front)};
  if (options.tilts_relief) {
    if (const std::optional<DVec3> relief = side_with_relief(model, *side, options.keeps_materials))
      return {tilted(face_on_orbit(*relief, front)), Viewpoint::Kind::relief};
  }
  return {face_on_orbit(*side, front), Viewpoint::Kind::face_on};
}

bool is_single_sided(const Piece& piece) {
  return piece.material && piece.material->single_sided;
}

// The share of the triangles' projected area that back-face culling leaves, from every `step`-th one.
double unculled_share(const Model& model, Orbit orbit, DVec3 up, uint64_t step) {
  const DVec3 to_camera = camera_basis({.up = up, .orbit = orbit}).back;
  double total = 0;
  double unculled = 0;
  sample_primitives(model, Primitive::triangles, step, [&](ModelPrimitive face) {
    const double area = glm::dot(face.area_normal(), to_camera);
    total += std::abs(area);
    if (area > 0 || !is_single_sided(*face.piece)) unculled += std::abs(area);
  });
  return total > 0 ? unculled / total : 1;
}

// Where culling would leave next to nothing, the camera goes behind the model, or below it, or both.
Orbit unculled_orbit(const Model& model, Orbit orbit, DVec3 up) {
  constexpr double min_share = 0.05;
  if (std::ranges::none_of(model.pieces, is_single_sided)) return orbit;
  const uint64_t step = take_census(model).triangles / 1024 + 1;
  if (unculled_share(model, orbit, up, step) >= min_share || unculled_share(model, orbit, up, 1) >= min_share)
    return orbit;
  const double behind = orbit.azimuth_degrees + (orbit.azimuth_degrees > 0 ? -180 : 180);
  for (const Orbit other :
       {Orbit{behind, orbit.elevation_degrees}, Orbit{orbit.azimuth_degrees, -orbit.elevation_degrees}}) {
    if (unculled_share(model, other, up, step) > 0.8) return other;
  }
  return {behind, -orbit.elevation_degrees};
}

}  // namespace

Viewpoint choose_viewpoint(const Model& model, const ViewpointOptions& options) {
  Viewpoint viewpoint = viewpoint_for_shape(model, options);
  if (options.surface != nullptr && viewpoint.kind == Viewpoint::Kind::three_quarter)
    viewpoint.orbit =
        most_informative_orbit(*options.surface, options.up, viewpoint.orbit, !lacks_fixed_axes(model));
  if (options.keeps_materials) viewpoint.orbit = unculled_orbit(model, viewpoint.orbit, options.up);
  return viewpoint;
}

}  // namespace rastr
