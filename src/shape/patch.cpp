#include "shape/patch.h"

#include <cmath>

namespace rastr::shape {

Patch::Patch(const Triangle& triangle) {
  for (const DVec3& corner : triangle) add(corner);
}

void Patch::add(DVec3 corner) {
  if (count_ == 0 || (corner != corners_[count_ - 1] && corner != corners_[0])) corners_[count_++] = corner;
}

DVec3 Patch::center() const {
  DVec3 sum(0);
  for (const DVec3& corner : corners()) sum += corner;
  return sum / static_cast<double>(count_);
}

double Patch::radius_about(DVec3 point) const {
  double most = 0;
  for (const DVec3& corner : corners()) most = std::max(most, length_squared(corner - point));
  return std::sqrt(most);
}

Patch::Reach Patch::reach_from(const Triangle& triangle) const {
  Reach reach{-1, corners_[0]};
  for (const DVec3& corner : corners()) {
    const double distance_squared = closest_point(corner, triangle).distance_squared;
    if (distance_squared > reach.distance) reach = {distance_squared, corner};
  }
  return {std::sqrt(reach.distance), reach.corner};
}

Patch::Halves Patch::bisect() const {
  DVec3 from = corners_[0];
  DVec3 to = corners_[0];
  for (size_t i = 0; i < count_; ++i) {
    for (size_t j = i + 1; j < count_; ++j) {
      if (length_squared(corners_[j] - corners_[i]) <= length_squared(to - from)) continue;
      from = corners_[i];
      to = corners_[j];
    }
  }
  if (std::optional<Halves> halves = cut((from + to) * 0.5, to - from, 0)) return *halves;
  // Its ends are adjacent numbers, with no point between them.
  return {Patch({from, from, from}), Patch({to, to, to})};
}

std::optional<Patch::Halves> Patch::cut(DVec3 through, DVec3 normal, double margin) const {
  Halves halves{Patch(), Patch()};
  auto& [below, above] = halves;
  below.depth_ = above.depth_ = depth_ + 1;
  if (count_ > max_corners_to_cut) {  // a diagonal serves instead
    for (size_t i = 0; i <= count_ / 2; ++i) below.add(corners_[i]);
    for (size_t i = count_ / 2; i <= count_; ++i) above.add(corners_[i % count_]);
    return halves;
  }

  std::array<double, max_corners_to_cut> heights{};
  for (size_t i = 0; i < count_; ++i) heights[i] = glm::dot(corners_[i] - through, normal);
  const auto [lowest, highest] = std::ranges::minmax(std::span(heights).first(count_));
  if (!(std::min(-lowest, highest) > margin * glm::length(normal))) return std::nullopt;
  for (size_t i = 0; i < count_; ++i) {
    if (heights[i] <= 0) below.add(corners_[i]);
    if (heights[i] >= 0) above.add(corners_[i]);
    const size_t next = (i + 1) % count_;
    const auto [low, high] = heights[i] < heights[next] ? std::pair(i, next) : std::pair(next, i);
    if (heights[low] >= 0 || heights[high] <= 0) continue;
    const double share = heights[low] / (heights[low] - heights[high]);
    const DVec3 crossing = corners_[low] + (corners_[high] - corners_[low]) * share;
    below.add(crossing);
    above.add(crossing);
  }
  return halves;
}

std::optional<Patch::Halves> Patch::cut_at_edge(const Triangle& triangle, DVec3 outside,
                                                double margin) const {
  const DVec3 normal = area_normal_of(triangle);
  std::optional<Halves> halves;
  double furthest = margin;
  for (size_t i = 0; i < 3; ++i) {
    const DVec3 outward = glm::cross(triangle[(i + 1) % 3] - triangle[i], normal);
    const double length = glm::length(outward);
    const double beyond = length > 0 ? glm::dot(outside - triangle[i], outward) / length : 0;
    if (beyond <= furthest) continue;
    if (std::optional<Halves> parts = cut(triangle[i], outward, margin)) {
      halves = parts;
      furthest = beyond;
    }
  }
  return halves;
}

}  // namespace rastr::shape
