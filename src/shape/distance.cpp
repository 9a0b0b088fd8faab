// Branch and bound over patches of triangles, as in Tang, Lee and Kim, "Interactive Hausdorff distance
// computation for general polygonal models" (2009). The exact distance of a point is a lower bound on the
// answer, and the distance from a patch to any one triangle is an upper bound for that patch. Patches are cut
// where the nearest triangle changes, so two tessellations of one face are told equal in a few steps, where
// halving would have to go down to the tolerance along every edge.

#include "shape/distance.h"

#include <cfloat>
#include <cmath>
#include <numeric>

#include "platform/parallel.h"
#include "shape/projection.h"

namespace rastr::shape {
namespace {

constexpr size_t search_grain = 2048;
constexpr size_t group_size = 8;  // of neighbouring triangles that share one descent of the hierarchy

// The furthest apart that corresponding corners lie, which bounds the distance between two triangles.
double corner_distance(const Triangle& a, const Triangle& b) {
  size_t first = 0;
  for (size_t i = 1; i < 3; ++i) {
    if (length_squared(a[0] - b[i]) < length_squared(a[0] - b[first])) first = i;
  }
  const auto apart = [&](size_t i, size_t step) { return length_squared(a[i] - b[(first + step) % 3]); };
  return std::sqrt(std::max(
      apart(0, 0), std::min(std::max(apart(1, 1), apart(2, 2)), std::max(apart(1, 2), apart(2, 1)))));
}

float rounded_up(double bound) {
  return bound == 0 ? 0 : static_cast<float>(bound * (1 + FLT_EPSILON) + FLT_TRUE_MIN);
}

// Whether `radius` is over twice the length of the edges at the triangle's first corner.
bool is_much_larger(double radius, const Triangle& triangle) {
  return radius * radius >
         4 * std::max(length_squared(triangle[1] - triangle[0]), length_squared(triangle[2] - triangle[0]));
}

// Cuts along the plane on which two triangles are equally near, found by Newton's method between a point
// nearer to the first and one nearer to the second.
std::optional<Patch::Halves> cut_at_bisector(const Patch& patch, const std::array<Triangle, 2>& sites,
                                             DVec3 from, DVec3 to, double margin) {
  DVec3 gradient(0);
  double share = 0.5;
  for (int step = 0; step < 4; ++step) {
    const DVec3 point = from + (to - from) * share;
    std::array<DVec3, 2> away{};
    for (size_t i = 0; i < 2; ++i)
      away[i] = point - point_at(sites[i], closest_point(point, sites[i]).barycentrics);
    const DVec2 distances(glm::length(away[0]), glm::length(away[1]));
    if (distances.x == 0 || distances.y == 0) return std::nullopt;
    gradient = away[0] / distances.x - away[1] / distances.y;
    const double slope = glm::dot(gradient, to - from);
    if (slope <= 0) return std::nullopt;
    share = std::clamp(share - (distances.x - distances.y) / slope, 0.0, 1.0);
  }
  return patch.cut(from + (to - from) * share, gradient, margin);
}

class DistanceSearch {
 public:
  // Distances up to `floor` are of no interest, and one beyond `ceiling` ends the search of a triangle.
  DistanceSearch(const Bvh& other, double floor, double ceiling, const FarthestPoint& start = {})
      : other_(other), projection_(other), floor_(floor), ceiling_(ceiling), farthest_(start) {}

  const FarthestPoint& farthest() const { return farthest_; }
  double threshold() const { return std::max(floor_, farthest_.distance * (1 + distance_accuracy)); }

  // The triangles to come lie in this box. The ceiling must be finite.
  void confine_to(const Bounds& box) {
    start_ = other_.entry_nodes({box.min - ceiling_, box.max + ceiling_});
  }

  // Returns a bound on the triangle's distance, which is infinite if it passes the ceiling.
  double explore(const Triangle& triangle, size_t side, uint32_t index) {
    // A triangle that is small beside the threshold is settled sooner by the distance of its centre.
    if (!is_much_larger(4 * threshold(), triangle)) {
      const double height = projection_.of(triangle, threshold(), start_ ? &*start_ : nullptr);
      if (height != unbounded) return height;
    }
    side_ = side;
    index_ = index;
    double bound = 0;
    pending_.clear();
    pending_.emplace_back(triangle);
    while (!pending_.empty() && bound != unbounded) {
      const Patch patch = pending_.back();
      pending_.pop_back();
      bound = std::max(bound, bound_or_split(patch));
    }
    return bound;
  }

 private:
  Triangle other_triangle(uint32_t index) const { return other_.surface().triangle(index); }

  Nearest probe(DVec3 point, double near_enough) {
    const Nearest nearest =
        other_.nearest(point, {ceiling_, hint_, near_enough, start_ ? &*start_ : nullptr});
    if (!nearest.found()) return nearest;
    hint_ = nearest.triangle;
    if (nearest.distance > std::max(farthest_.distance, near_enough))
      farthest_ = {nearest.distance, point, side_, index_};
    return nearest;
  }

  // Returns 0 for a patch that it has put back in two halves.
  double bound_or_split(const Patch& patch) {
    const DVec3 center = patch.center();
    const double radius = patch.radius_about(center);
    const Nearest first = probe(center, threshold() - radius);
    if (!first.found() || first.distance + radius <= threshold()) return first.distance + radius;

    const Triangle site = other_triangle(first.triangle);
    const Patch::Reach reach = patch.reach_from(site);
    if (reach.distance <= threshold()) return reach.distance;
    // A patch that covers many triangles is best halved. Halving now and then also makes sure that patches
    // shrink, whatever the other cuts do.
    const bool must_halve = is_much_larger(radius, site) || (patch.depth() > 12 && patch.depth() % 4 == 0);
    const double margin = std::min(0.1 * threshold(), 1e-6 * radius);
    std::optional<Patch::Halves> halves =
        must_halve ? std::nullopt : patch.cut_at_edge(site, reach.corner, margin);
    // Under a ceiling the corner's own distance would not raise the threshold, so a good cut comes first.
    if (!halves || ceiling_ == unbounded) {
      const Nearest second = probe(reach.corner, 0);
      if (!second.found()) return unbounded;
      const Triangle rival = other_triangle(second.triangle);
      const double bound = std::min(reach.distance, patch.reach_from(rival).distance);
      if (bound <= threshold()) return bound;
      if (!must_halve && !halves)
        halves = cut_at_bisector(patch, {site, rival}, center, reach.corner, margin);
    }
    if (!halves) halves = patch.bisect();
    pending_.push_back(halves->first);
    pending_.push_back(halves->second);
    return 0;
  }

  const Bvh& other_;
  ProjectionBound projection_;
  double floor_;
  double ceiling_;
  FarthestPoint farthest_;
  size_t side_ = 0;
  uint32_t index_ = no_triangle;
  uint32_t hint_ = no_triangle;
  std::optional<EntryNodes> start_;
  std::vector<Patch> pending_;
};

// Looks for a triangle's twin at its own index, and then among the triangles in its Morton cell.
class TwinFinder {
 public:
  TwinFinder(const Bvh& other, uint32_t first_code, double rounding)
      : other_(other),
        rounding_(rounding),
        cursor_(std::ranges::lower_bound(other.order(), first_code, {}, &MortonEntry::code)) {}

  // Entries come in the order of their codes. The result is the best match that was seen, twin or not.
  Nearest find(MortonEntry entry, const Triangle& triangle) {
    Nearest best;
    const auto consider = [&](uint32_t candidate) {
      const double distance = corner_distance(triangle, other_.surface().triangle(candidate));
      if (distance < best.distance) best = {candidate, distance};
      return distance <= rounding_;
    };
    if (entry.triangle < other_.surface().size() && consider(entry.triangle)) return best;
    const auto end = other_.order().end();
    while (cursor_ != end && cursor_->code < entry.code) ++cursor_;
    constexpr ptrdiff_t max_tried = 24;
    for (auto at = cursor_; at != end && at->code == entry.code && at - cursor_ < max_tried; ++at) {
      if (consider(at->triangle)) break;
    }
    return best;
  }

 private:
  const Bvh& other_;
  double rounding_;
  Buffer<MortonEntry>::const_iterator cursor_;
};

// A run of one surface's triangles, in Morton order.
struct SearchTask {
  size_t side;
  std::span<const MortonEntry> entries;
};

// The furthest corner or centre of a task's least certain triangle.
FarthestPoint sample_task(const SearchTask& task, const Bvh& own, const Bvh& other,
                          const Deviation& deviation) {
  const uint32_t index = std::ranges::max(task.entries, {}, [&](MortonEntry entry) {
                           return deviation.bounds[entry.triangle];
                         }).triangle;
  FarthestPoint farthest;
  if (deviation.bounds[index] == 0) return farthest;
  const Triangle triangle = own.surface().triangle(index);
  Nearest nearest;
  for (const DVec3& point : {triangle[0], triangle[1], triangle[2], centroid_of(triangle)}) {
    nearest = other.nearest(point, {.hint = nearest.triangle});
    if (nearest.distance > farthest.distance) farthest = {nearest.distance, point, task.side, index};
  }
  return farthest;
}

}  // namespace

Deviation find_deviation(const Bvh& from, const Bvh& to, double tolerance, double rounding,
                         bool tests_each_triangle) {
  const size_t count = from.order().size();
  Deviation deviation{Buffer<uint32_t>(count), Buffer<float>(count), Buffer<uint8_t>(count)};
  parallel_ranges(count, search_grain, [&](size_t begin, size_t end) {
    TwinFinder twins(to, from.order()[begin].code, rounding);
    DistanceSearch search(to, tolerance, with_slack(tolerance));
    std::vector<uint32_t> unmatched;
    for (size_t first = begin; first < end; first += group_size) {
      unmatched.clear();
      Bounds box;
      for (const MortonEntry entry :
           std::span(from.order()).subspan(first, std::min(group_size, end - first))) {
        const Triangle triangle = from.surface().triangle(entry.triangle);
        const Nearest match = twins.find(entry, triangle);
        deviation.twins[entry.triangle] = match.distance <= rounding ? match.triangle : no_triangle;
        deviation.bounds[entry.triangle] = rounded_up(match.distance);
        deviation.differs[entry.triangle] = match.distance <= tolerance ? 0 : 1;
        if (match.distance <= tolerance || !tests_each_triangle) continue;
        unmatched.push_back(entry.triangle);
        for (const DVec3& corner : triangle) box.add(corner);
      }
      if (!unmatched.empty()) search.confine_to(box);
      for (const uint32_t index : unmatched) {
        const double bound = search.explore(from.surface().triangle(index), 0, index);
        deviation.bounds[index] = std::min(deviation.bounds[index], rounded_up(bound));
        deviation.differs[index] = bound == unbounded ? 1 : 0;
      }
    }
  });
  deviation.differing = std::ranges::count(deviation.differs, 1);
  return deviation;
}

FarthestPoint hausdorff_distance(const std::array<const Bvh*, 2>& surfaces,
                                 const std::array<const Deviation*, 2>& deviations, double rounding) {
  std::vector<SearchTask> tasks;
  for (size_t side = 0; side < 2; ++side) {
    const std::span<const MortonEntry> order = surfaces[side]->order();
    for (size_t begin = 0; begin < order.size(); begin += search_grain)
      tasks.push_back({side, order.subspan(begin, std::min(search_grain, order.size() - begin))});
  }
  std::vector<FarthestPoint> found(tasks.size());
  parallel_for(tasks.size(), [&](size_t i, int /*worker*/) {
    const size_t side = tasks[i].side;
    found[i] = sample_task(tasks[i], *surfaces[side], *surfaces[1 - side], *deviations[side]);
  });
  FarthestPoint farthest = std::ranges::max(found, {}, &FarthestPoint::distance);

  // The most promising tasks go first. They share their findings only between waves, whose sizes are fixed,
  // so that the result does not depend on which thread was quicker.
  std::vector<size_t> turns(tasks.size());
  std::iota(turns.begin(), turns.end(), 0);
  std::ranges::stable_sort(turns, std::greater(), [&](size_t i) { return found[i].distance; });
  for (size_t done = 0, size = 4; done < turns.size(); done += size, size *= 2) {
    const std::span<const size_t> wave = std::span(turns).subspan(done, std::min(size, turns.size() - done));
    parallel_for(wave.size(), [&](size_t turn, int /*worker*/) {
      const auto& [side, entries] = tasks[wave[turn]];
      DistanceSearch search(*surfaces[1 - side], rounding, unbounded, farthest);
      for (const MortonEntry entry : entries) {
        if (deviations[side]->bounds[entry.triangle] <= search.threshold()) continue;
        search.explore(surfaces[side]->surface().triangle(entry.triangle), side, entry.triangle);
      }
      found[wave[turn]] = search.farthest();
    });
    for (const size_t i : wave) {
      if (found[i].distance > farthest.distance) farthest = found[i];
    }
  }
  return farthest;
}

void split_by_change(const Triangle& triangle, const Bvh& other, double tolerance, double finest,
                     const std::function<void(const Patch&, bool changed)>& take) {
  const double coarsest_changed = 40 * finest;
  uint32_t hint = no_triangle;
  std::vector<Patch> pending{Patch(triangle)};
  while (!pending.empty()) {
    const Patch patch = pending.back();
    pending.pop_back();
    const DVec3 center = patch.center();
    const double radius = patch.radius_about(center);
    const Nearest nearest = other.nearest(center, {tolerance, hint});
    // Corners are drawn in a little, since a changed patch often ends on the other surface.
    const auto is_apart = [&](DVec3 corner) {
      return !other.nearest(corner + (center - corner) * 0.05, {tolerance, hint, tolerance}).found();
    };
    std::optional<Patch::Halves> halves;
    bool is_settled = radius <= finest;
    if (nearest.found()) {
      hint = nearest.triangle;
      const Triangle site = other.surface().triangle(hint);
      const Patch::Reach reach = patch.reach_from(site);
      is_settled |= reach.distance <= tolerance;
      if (!is_settled && !is_much_larger(radius, site) && patch.depth() % 8 != 7)
        halves = patch.cut_at_edge(site, reach.corner, 1e-3 * finest);
    } else {
      is_settled |= radius <= coarsest_changed && std::ranges::all_of(patch.corners(), is_apart);
    }
    if (is_settled) {
      take(patch, !nearest.found());
      continue;
    }
    if (!halves) halves = patch.bisect();
    pending.push_back(halves->first);
    pending.push_back(halves->second);
  }
}

}  // namespace rastr::shape
