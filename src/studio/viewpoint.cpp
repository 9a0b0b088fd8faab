#include "studio/viewpoint.h"

#include <algorithm>
#include <cmath>

#include "math/elementary.h"
#include "render/camera/basis.h"
#include "scene/census.h"
#include "scene/views.h"

namespace rastr {
namespace {

constexpr double flat_thickness = 0.025;  // as a share of the width

struct Sample {
  std::vector<DVec3> points;  // from their mean, scaled to about 1
  DVec3 facing{0};            // the mean of the front sides' normals, by area
};

// Corners of primitives from all over the model.
Sample sample_of(const Model& model) {
  const uint64_t step = take_census(model).primitives() / 1024 + 1;
  Sample sample;
  double area = 0;
  uint64_t next = 0;
  for (const Part& part : model.parts) {
    const Mesh& mesh = *part.mesh;
    for (; next < mesh.primitive_count(); next += step) {
      for (size_t corner = 0; corner < mesh.corners(); ++corner) {
        sample.points.push_back(transform_point(
            part.model_from_mesh, DVec3(mesh.positions[mesh.indices[next * mesh.corners() + corner]])));
      }
      if (mesh.primitive != Primitive::triangles) continue;
      const DVec3* corners = &sample.points[sample.points.size() - 3];
      const DVec3 normal = glm::cross(corners[1] - corners[0], corners[2] - corners[0]);
      sample.facing += glm::determinant(part.model_from_mesh) < 0 ? -normal : normal;
      area += glm::length(normal);
    }
    next -= mesh.primitive_count();
  }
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

// The direction that `matrix`, which is symmetric, stretches most: squaring it leaves only that one.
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
  // The cofactors stretch most where the points spread least.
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

}  // namespace

Viewpoint choose_viewpoint(const Model& model, DVec3 up) {
  const Sample sample = sample_of(model);
  const Basis front = front_basis(up);
  if (const std::optional<DVec3> side = flat_side(sample, front)) {
    const DVec2 level(glm::dot(*side, front.right), glm::dot(*side, front.back));
    const double elevation = atan2_degrees(glm::dot(*side, front.up), glm::length(level));
    if (std::abs(elevation) > 87) return {{0, elevation > 0 ? 90.0 : -90.0}, true};
    return {{to_tenths(atan2_degrees(level.x, level.y)), to_tenths(elevation)}, true};
  }
  // The view leans towards the broad side of a model that is thin along one axis.
  const DVec3 size(extent_along(sample, front.right), extent_along(sample, front.up),
                   extent_along(sample, front.back));
  const auto thinness = [&](int axis, double from) {
    const double others = std::min(size[(axis + 1) % 3], size[(axis + 2) % 3]);
    return others > 0 ? std::clamp(1 - size[axis] / (from * others), 0.0, 1.0) : 0;
  };
  const DVec3 thin(thinness(0, 0.4), thinness(1, 0.67), thinness(2, 0.4));
  return {{three_quarter_orbit.azimuth_degrees + std::round(45 * thin.x - 22 * thin.z),
           three_quarter_orbit.elevation_degrees + std::round(20 * thin.y - 15 * (thin.x + thin.z))}};
}

}  // namespace rastr
