#include "render/camera/subject.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "platform/parallel.h"
#include "platform/unaligned.h"

namespace rastr {
namespace {

constexpr double no_extent = -std::numeric_limits<double>::infinity();

template <class Measure>
double largest_over_box(const Bounds& box, const Measure& measure) {
  double most = no_extent;
  for (int i = 0; i < 8; ++i) most = std::max(most, measure(box.corner(i)));
  return most;
}

template <class Measure>
double largest_in_range(const Mesh& mesh, size_t begin, size_t end, const Measure& measure) {
  double most = no_extent;
  for (size_t i = begin; i < end; ++i) {
    const double w = mesh.w.empty() ? 1 : mesh.w[i];
    if (w == 0) continue;
    const double value = measure(w == 1 ? DVec3(mesh.positions[i]) : DVec3(mesh.positions[i]) / w);
    if (value > most) [[unlikely]]
      most = value;
  }
  return most;
}

struct PlaneMeasure {
  DVec4 plane;

  double operator()(DVec3 point) const {
    return plane.x * point.x + plane.y * point.y + plane.z * point.z + plane.w;
  }
};

constexpr size_t vertex_group = 16;

// The largest dot product with a group of positions. Vectors loaded at an x, y and z line up the coordinates
// of that position in their first lane, and of the next in their last.
float largest_dot_product(const Vec3* group, Vec3 direction) {
  using Float4 = float __attribute__((vector_size(16)));
  Float4 most = Float4{} - std::numeric_limits<float>::infinity();
#pragma GCC unroll 8
  for (size_t i = 0; i < vertex_group; i += 2) {
    const Float4 dot = load_unaligned<Float4>(&group[i].x) * direction.x +
                       load_unaligned<Float4>(&group[i].y) * direction.y +
                       load_unaligned<Float4>(&group[i].z) * direction.z;
    most = most > dot ? most : dot;
  }
  return std::max(most[0], most[3]);
}

// Gives the same result as the general function, but sooner: a first pass in floats rules out most groups of
// vertices, and only the rest are measured in doubles.
double largest_in_range(const Mesh& mesh, size_t begin, size_t end, const PlaneMeasure& measure) {
  const DVec3 normal(measure.plane);
  const double length = glm::length(normal);
  const double radius = glm::length(glm::max(-mesh.bounds.min, mesh.bounds.max));
  const double rounding = 1e-6 * radius * length + 1e-15 * std::abs(measure.plane.w);
  const auto is_moderate = [](double size) { return size > 1e-30 && size < 1e30; };
  const bool can_estimate =
      mesh.w.empty() && is_moderate(radius) && is_moderate(length) && std::isfinite(rounding);
  const Vec3 direction(normal / length);
  double most = no_extent;
  for (; can_estimate && begin + vertex_group <= end; begin += vertex_group) {
    const double estimate = largest_dot_product(&mesh.positions[begin], direction) * length + measure.plane.w;
    if (estimate + rounding >= most)
      most = std::max(most, largest_in_range<PlaneMeasure>(mesh, begin, begin + vertex_group, measure));
  }
  return std::max(most, largest_in_range<PlaneMeasure>(mesh, begin, end, measure));
}

template <class Measure>
double largest_over_vertices(const Mesh& mesh, const Measure& measure) {
  constexpr size_t grain = 16384;
  std::vector<double> pieces(mesh.positions.size() / grain + 1, no_extent);
  parallel_ranges(mesh.positions.size(), grain, [&](size_t begin, size_t end) {
    pieces[begin / grain] = largest_in_range(mesh, begin, end, measure);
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
  double most = no_extent;
  for (const auto& [bound, item] : candidates) {
    if (bound <= most) continue;
    most =
        std::max(most, largest_over_vertices(*item->mesh, make_measure(to_origin * item->world_from_mesh)));
  }
  return most;
}

double Subject::reach(DVec3 direction, DVec3 from) const {
  return largest(from, [&](const DMat4& placed) { return PlaneMeasure{DVec4(direction, 0) * placed}; });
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

SubjectBox::SubjectBox(const Subject& subject, DVec3 up)
    : axes(front_basis(up)), origin(subject.bounds().center()) {
  for (int axis = 0; axis < 3; ++axis) {
    const DVec3 direction = axes.to_world(DMat3(1)[axis]);
    box.max[axis] = subject.reach(direction, origin);
    box.min[axis] = -subject.reach(-direction, origin);
  }
}

}  // namespace rastr
