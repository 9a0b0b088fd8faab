#include "render/camera/sequence_extent.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/elementary.h"
#include "render/camera/pose.h"
#include "scene/views.h"
#include "scene/walk.h"

namespace rastr {
namespace {

constexpr int all_round_count = 200;
// Between those directions, the hull of a sphere's furthest points is smaller than it by about this factor.
constexpr double all_round_growth = 1.02;

bool is_fitted(const Camera& camera) {
  return !camera.eye || fits_its_window(camera.projection);
}

void add_direction(std::vector<DVec3>& directions, DVec3 direction) {
  if (std::ranges::find(directions, direction) == directions.end()) directions.push_back(direction);
}

void add_axes(std::vector<DVec3>& directions, const Basis& axes) {
  for (const DVec3 axis : {axes.right, axes.up, axes.back}) {
    add_direction(directions, axis);
    add_direction(directions, -axis);
  }
}

// Nothing when a camera is fitted from many sides, or there are many cameras.
std::optional<std::vector<DVec3>> exact_directions(const Scene& scene) {
  std::vector<DVec3> directions;
  add_axes(directions, front_basis({0, 1, 0}));
  for (const Pass& pass : scene.passes) {
    const Camera& camera = pass.camera;
    if (pass.ground) add_axes(directions, front_basis(camera.up));
    const Rect viewport = pass.viewport.value_or(scene.image.area());
    if (!is_fitted(camera) || viewport.empty()) continue;
    if (camera.steady || camera.monge_sheet || directions.size() > all_round_count) return std::nullopt;
    for (const DVec3 direction :
         fit_directions(camera, static_cast<double>(viewport.width) / viewport.height))
      add_direction(directions, direction);
  }
  return directions;
}

// A Fibonacci lattice, and the axes that a ground may lie along.
std::vector<DVec3> all_round_directions(const Scene& scene) {
  std::vector<DVec3> directions;
  add_axes(directions, front_basis({0, 1, 0}));
  for (const Pass& pass : scene.passes) {
    if (pass.ground && directions.size() < all_round_count) add_axes(directions, front_basis(pass.camera.up));
  }
  for (int i = 0; i < all_round_count; ++i) {
    const double height = (2.0 * i + 1) / all_round_count - 1;
    const double radius = std::sqrt(1 - height * height);
    directions.emplace_back(radius * cos_degrees(i * golden_angle_degrees), height,
                            radius * sin_degrees(i * golden_angle_degrees));
  }
  return directions;
}

// Keeps the point that lies furthest in each direction.
class FurthestPoints {
 public:
  explicit FurthestPoints(const std::vector<DVec3>& directions)
      : directions_(directions),
        reaches_(directions.size(), -std::numeric_limits<double>::infinity()),
        points_(directions.size()) {}

  void add(const std::vector<DVec3>& points, const DMat4& placement = DMat4(1)) {
    for (size_t i = 0; i < directions_.size(); ++i) scan(i, points, placement);
  }

  void add(const Mesh& mesh, const DMat4& placement) {
    if (mesh.bounds.empty()) return;
    if (!mesh.w.empty()) {
      std::vector<DVec3> finite;
      for (size_t i = 0; i < mesh.w.size(); ++i) {
        if (mesh.w[i] != 0) finite.push_back(DVec3(mesh.positions[i]) / static_cast<double>(mesh.w[i]));
      }
      return add(finite, placement);
    }
    for (size_t i = 0; i < directions_.size(); ++i) {
      const DVec4 plane = DVec4(directions_[i], 0) * placement;
      const double box_reach = glm::dot(plane, DVec4(mesh.bounds.center(), 1)) +
                               glm::dot(glm::abs(DVec3(plane)), mesh.bounds.size()) / 2;
      if (box_reach > reaches_[i]) scan(i, mesh.positions, placement);
    }
  }

  std::vector<DVec3> points() const { return any_ ? points_ : std::vector<DVec3>(); }

 private:
  template <class Positions>
  void scan(size_t index, const Positions& positions, const DMat4& placement) {
    const DVec4 plane = DVec4(directions_[index], 0) * placement;
    const typename Positions::value_type* furthest = nullptr;
    double most = reaches_[index];
    for (const auto& at : positions) {
      const double reach = plane.x * at.x + plane.y * at.y + plane.z * at.z + plane.w;
      if (reach > most) [[unlikely]] {
        most = reach;
        furthest = &at;
      }
    }
    if (furthest == nullptr) return;
    reaches_[index] = most;
    points_[index] = transform_point(placement, DVec3(*furthest));
    any_ = true;
  }

  const std::vector<DVec3>& directions_;
  std::vector<double> reaches_;
  std::vector<DVec3> points_;
  bool any_ = false;
};

}  // namespace

SequenceExtent::SequenceExtent(const Scene& start, bool all_round)
    : start_(start), start_placements_(placements_of(start)), turning_(start.passes.size()) {
  const std::optional<std::vector<DVec3>> exact = all_round ? std::nullopt : exact_directions(start);
  all_round_ = !exact;
  directions_ = exact ? *exact : all_round_directions(start);
  points_ = furthest_points(start_placements_);
  if (!all_round_) return;
  for (const std::vector<PlacedMesh>& pass : start_placements_) {
    for (const PlacedMesh& placed : pass) {
      if (placed.mesh->positions.size() < 8 * directions_.size() || outlines_.contains(placed.mesh)) continue;
      FurthestPoints outline(directions_);
      outline.add(*placed.mesh, DMat4(1));
      outlines_[placed.mesh] = outline.points();
    }
  }
}

bool SequenceExtent::matters_to(const Scene& scene) {
  return std::ranges::any_of(scene.passes,
                             [](const Pass& pass) { return pass.ground || is_fitted(pass.camera); });
}

SequenceExtent::Placements SequenceExtent::placements_of(const Scene& scene) {
  Placements placements;
  const auto add = [&](const Object& object, const DMat4& world_from_object) {
    for (const Piece& piece : object.model->pieces) {
      // A model that has shrunk to nothing leaves a triangle of one vertex at its origin.
      const bool vanished =
          piece.mesh->positions.size() == 1 && piece.mesh->primitive == Primitive::triangles;
      if (object.framed && !vanished && !piece.mesh->indices.empty())
        placements.back().push_back({piece.mesh.get(), world_from_object * piece.model_from_mesh});
    }
  };
  for (const Pass& pass : scene.passes) {
    placements.emplace_back();
    const double half = scene.exposure ? 0.5 : 0;
    walk_objects(pass.objects, add, -half);
    if (scene.exposure) walk_objects(pass.objects, add, half);
  }
  return placements;
}

SequenceExtent::Points SequenceExtent::furthest_points(const Placements& placements) const {
  Points points;
  for (const std::vector<PlacedMesh>& pass : placements) {
    FurthestPoints furthest(directions_);
    for (const PlacedMesh& placed : pass) {
      if (const auto outline = outlines_.find(placed.mesh); outline != outlines_.end()) {
        furthest.add(outline->second, placed.world_from_mesh);
      } else {
        furthest.add(*placed.mesh, placed.world_from_mesh);
      }
    }
    points.push_back(furthest.points());
  }
  return points;
}

SequenceExtent::Measurement SequenceExtent::measure(const Scene& frame) const {
  Measurement measurement;
  measurement.needs_all_round = !all_round_ && exact_directions(frame) != directions_;
  if (measurement.needs_all_round) return measurement;
  measurement.labels = frame.labels;
  for (size_t i = 0; i < std::min(frame.passes.size(), start_.passes.size()); ++i) {
    const Camera& camera = frame.passes[i].camera;
    const Camera& first = start_.passes[i].camera;
    measurement.turning.push_back(!camera.eye && !first.eye &&
                                  orbit_of(camera).azimuth_degrees != orbit_of(first).azimuth_degrees);
  }
  if (const Placements placements = placements_of(frame); placements != start_placements_)
    measurement.points = furthest_points(placements);
  return measurement;
}

void SequenceExtent::add_labels(const std::vector<Label>& labels) {
  constexpr size_t max_moments = 32;
  if (labels == (labels_ ? labels_->moments.back() : start_.labels)) return;
  if (!labels_) labels_ = std::make_shared<SequenceLabels>();
  std::vector<std::vector<Label>>& moments = labels_->moments;
  if (moments.empty()) moments.push_back(start_.labels);
  if (label_changes_++ % label_stride_ != 0) moments.pop_back();
  moments.push_back(labels);
  if (moments.size() <= max_moments) return;
  for (size_t i = 1; 2 * i < moments.size(); ++i) moments[i] = std::move(moments[2 * i]);
  moments.resize(max_moments / 2 + 1);
  label_stride_ *= 2;
}

void SequenceExtent::add(const Measurement& measurement) {
  add_labels(measurement.labels);
  for (size_t i = 0; i < measurement.turning.size(); ++i) turning_[i] = turning_[i] || measurement.turning[i];
  points_.resize(std::max(points_.size(), measurement.points.size()));
  for (size_t i = 0; i < measurement.points.size(); ++i) {
    FurthestPoints furthest(directions_);
    furthest.add(points_[i]);
    furthest.add(measurement.points[i]);
    points_[i] = furthest.points();
    moved_ = true;
  }
}

void SequenceExtent::apply_to(Scene& frame) const {
  frame.sequence_labels = labels_;
  for (size_t i = 0; i < frame.passes.size(); ++i) {
    Pass& pass = frame.passes[i];
    if (i < turning_.size() && turning_[i]) {
      pass.camera.steady = true;
      for (Pass& instant : pass.instants) instant.camera.steady = true;
    }
    if (moved_ && i < points_.size()) pass.sequence_extent = {points_[i], all_round_ ? all_round_growth : 1};
  }
}

}  // namespace rastr
