#include "render/camera/subject.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "mesh/vertices.h"
#include "platform/parallel.h"

namespace rastr {
namespace {

constexpr double nothing = -std::numeric_limits<double>::infinity();
constexpr size_t vertex_block = 128;

template <class Measure>
double largest_over_box(const Bounds& box, const Measure& measure) {
  double most = nothing;
  for (int i = 0; i < 8; ++i) most = std::max(most, measure(box.corner(i)));
  return most;
}

template <class Measure>
double largest_over_vertices(const Mesh& mesh, size_t begin, size_t end, const Measure& measure) {
  double most = nothing;
  for (size_t i = begin; i < std::min(end, mesh.positions.size()); ++i) {
    const double w = mesh.w.empty() ? 1 : mesh.w[i];
    if (w == 0) continue;
    const double value = measure(w == 1 ? DVec3(mesh.positions[i]) : DVec3(mesh.positions[i]) / w);
    if (value > most) [[unlikely]]
      most = value;
  }
  return most;
}

// Successive vertices mostly lie close together, so their boxes rule out all but a few blocks. Returns
// `known` if no vertex exceeds it.
template <class Measure>
double largest_over_blocks(const Mesh& mesh, const std::vector<Bounds>& boxes, double known,
                           const Measure& measure) {
  constexpr size_t grain = 256;
  std::vector<double> limits(boxes.size());
  for (size_t i = 0; i < boxes.size(); ++i) limits[i] = largest_over_box(boxes[i], measure);
  const auto within = [&](size_t block) {
    return largest_over_vertices(mesh, block * vertex_block, (block + 1) * vertex_block, measure);
  };
  known = std::max(known, within(std::ranges::max_element(limits) - limits.begin()));
  std::vector<size_t> blocks;
  for (size_t i = 0; i < boxes.size(); ++i) {
    if (limits[i] >= known) blocks.push_back(i);
  }
  std::vector<double> pieces(blocks.size() / grain + 1, known);
  parallel_ranges(blocks.size(), grain, [&](size_t begin, size_t end) {
    double most = known;
    for (size_t i = begin; i < end; ++i) {
      if (limits[blocks[i]] >= most) most = std::max(most, within(blocks[i]));
    }
    pieces[begin / grain] = most;
  });
  return std::ranges::max(pieces);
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
    const Mesh& mesh = *item->mesh;
    const auto measure = make_measure(to_origin * item->world_from_mesh);
    if (!mesh.w.empty() || mesh.positions.size() < 4 * vertex_block) {
      most = std::max(most, largest_over_vertices(mesh, 0, mesh.positions.size(), measure));
      continue;
    }
    std::vector<Bounds>& boxes = block_boxes_[&mesh];
    if (boxes.empty()) boxes = block_bounds(mesh.positions, vertex_block);
    most = largest_over_blocks(mesh, boxes, most, measure);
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
