#include "render/camera/subject.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "platform/parallel.h"

namespace rastr {
namespace {

constexpr double nothing = -std::numeric_limits<double>::infinity();

template <class Measure>
double largest_over_box(const Bounds& box, const Measure& measure) {
  double most = nothing;
  for (int i = 0; i < 8; ++i) most = std::max(most, measure(box.corner(i)));
  return most;
}

template <class Measure>
double largest_over_vertices(const Mesh& mesh, const Measure& measure) {
  constexpr size_t grain = 32768;
  std::vector<double> pieces(mesh.positions.size() / grain + 1, nothing);
  parallel_ranges(mesh.positions.size(), grain, [&](size_t begin, size_t end) {
    double most = nothing;
    for (size_t i = begin; i < end; ++i) {
      const double w = mesh.w.empty() ? 1 : mesh.w[i];
      if (w == 0) continue;
      const double value = measure(w == 1 ? DVec3(mesh.positions[i]) : DVec3(mesh.positions[i]) / w);
      if (value > most) [[unlikely]]
        most = value;
    }
    pieces[begin / grain] = most;
  });
  return *std::max_element(pieces.begin(), pieces.end());
}

}  // namespace

void Subject::add(const Items& items) {
  for (const Item& item : items) {
    items_.push_back(&item);
    if (item.framed) bounds_.add(item.world_bounds());
  }
}

Bounds Subject::bounds() const {
  return bounds_.empty() ? Bounds{DVec3(-0.5), DVec3(0.5)} : bounds_;
}

double Subject::size() const {
  const double diagonal = glm::length(bounds().size());
  return diagonal > 0 ? diagonal : 1;
}

// Each measure is convex, so a box's corners bound it and most instances need no look at their vertices.
template <class MakeMeasure>
double Subject::largest(DVec3 from, const MakeMeasure& make_measure) const {
  const DMat4 to_origin = translation(-from);
  if (bounds_.empty()) return largest_over_box(bounds(), make_measure(to_origin));

  std::vector<std::pair<double, const Item*>> candidates;
  for (const Item* item : items_) {
    if (!item->framed || item->mesh->bounds.empty()) continue;
    candidates.emplace_back(
        largest_over_box(item->mesh->bounds, make_measure(to_origin * item->world_from_mesh)), item);
  }
  const auto by_bound = [](const auto& a, const auto& b) { return a.first < b.first; };
  std::iter_swap(candidates.begin(), std::max_element(candidates.begin(), candidates.end(), by_bound));
  double most = nothing;
  for (const auto& [bound, item] : candidates) {
    if (bound <= most) continue;
    most =
        std::max(most, largest_over_vertices(*item->mesh, make_measure(to_origin * item->world_from_mesh)));
  }
  return most;
}

double Subject::reach(DVec3 direction, DVec3 from) const {
  return largest(from, [&](const DMat4& placed) {
    const DVec4 plane = DVec4(direction, 0) * placed;
    return
        [plane](DVec3 point) { return plane.x * point.x + plane.y * point.y + plane.z * point.z + plane.w; };
  });
}

Bounds Subject::box_along(const Basis& axes) const {
  Bounds box;
  for (int axis = 0; axis < 3; ++axis) {
    const DVec3 direction = axes.to_world(DMat3(1)[axis]);
    box.max[axis] = reach(direction, bounds().center());
    box.min[axis] = -reach(-direction, bounds().center());
  }
  return box;
}

double Subject::turning_reach(DVec3 direction, DVec3 from, DVec3 axis) const {
  const double along = glm::dot(direction, axis);
  const double across = glm::length(direction - axis * along);
  return largest(from, [=](const DMat4& placed) {
    return [=](DVec3 local) {
      const DVec3 point = transform_point(placed, local);
      const double height = glm::dot(point, axis);
      return along * height + across * glm::length(point - axis * height);
    };
  });
}

}  // namespace rastr
