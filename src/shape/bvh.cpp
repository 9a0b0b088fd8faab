#include "shape/bvh.h"

#include <bit>
#include <cfloat>
#include <cmath>
#include <span>

#include "platform/parallel.h"

namespace rastr::shape {
namespace {

using Node = Bvh::Node;

constexpr int morton_bits = 10;  // along each axis
constexpr uint32_t leaf_size = 4;
// A level for each bit of a code, and one for each halving of the triangles that share a code.
constexpr size_t max_levels = 3 * morton_bits + 32;

uint32_t spread_bits(uint32_t x) {
  x = (x | x << 16) & 0x030000ffU;
  x = (x | x << 8) & 0x0300f00fU;
  x = (x | x << 4) & 0x030c30c3U;
  return (x | x << 2) & 0x09249249U;
}

Buffer<MortonEntry> morton_entries(const Surface& surface, const Bounds& space) {
  constexpr double cells = 1 << morton_bits;
  const double side = std::max({space.size().x, space.size().y, space.size().z, DBL_MIN * cells});
  // The odd offset keeps the cells' walls off round coordinates, where rounding would part equal triangles.
  constexpr double offset = 0.381966;
  Buffer<MortonEntry> entries(surface.size());
  parallel_ranges(entries.size(), 1 << 15, [&](size_t begin, size_t end) {
    for (auto i = static_cast<uint32_t>(begin); i < end; ++i) {
      const DVec3 place = (centroid_of(surface.triangle(i)) - space.min) * ((cells - 1) / side) + offset;
      const glm::uvec3 cell(glm::clamp(place, 0.0, cells - 1));
      entries[i] = {spread_bits(cell.x) << 2 | spread_bits(cell.y) << 1 | spread_bits(cell.z), i};
    }
  });
  return entries;
}

// A stable radix sort, from the lowest digit.
void sort_by_code(Buffer<MortonEntry>& entries) {
  constexpr size_t grain = 1 << 16;
  using Counts = std::array<uint32_t, 1 << morton_bits>;
  Buffer<MortonEntry> sorted(entries.size());
  for (int shift = 0; shift < 3 * morton_bits; shift += morton_bits) {
    const auto digit = [&](size_t i) { return entries[i].code >> shift & ((1 << morton_bits) - 1); };
    std::vector<Counts> places((entries.size() + grain - 1) / grain, Counts{});
    parallel_ranges(entries.size(), grain, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) ++places[begin / grain][digit(i)];
    });
    uint32_t total = 0;
    for (size_t value = 0; value < Counts().size(); ++value) {
      for (Counts& piece : places) total += std::exchange(piece[value], total);
    }
    parallel_ranges(entries.size(), grain, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) sorted[places[begin / grain][digit(i)]++] = entries[i];
    });
    entries.swap(sorted);
  }
}

class TreeBuilder {
 public:
  TreeBuilder(const Surface& surface, std::span<MortonEntry> entries)
      : surface_(surface), entries_(entries) {}

  // Splits the leaf `nodes[index]` until no leaf holds more than `max_entries`.
  void split(Buffer<Node>& nodes, size_t index, uint32_t max_entries) const {
    const uint32_t first = nodes[index].first;
    const uint32_t count = nodes[index].count;
    if (count <= max_entries) return;
    const uint32_t left = partition(entries_.subspan(first, count));
    const auto child = static_cast<uint32_t>(nodes.size());
    nodes[index] = {{}, {}, child, 0};
    nodes.push_back({{}, {}, first, left});
    nodes.push_back({{}, {}, first + left, count - left});
    split(nodes, child, max_entries);
    split(nodes, child + 1, max_entries);
  }

  void fit_leaf(Node& node) const {
    Bounds box;
    for (const MortonEntry& entry : entries_.subspan(node.first, node.count)) {
      for (const DVec3& corner : surface_.triangle(entry.triangle)) box.add(corner);
    }
    // Rounded outward.
    const auto padding = [](DVec3 corner) {
      return glm::abs(corner) * double{FLT_EPSILON} + double{FLT_MIN};
    };
    node.low = glm::min(box.min - padding(box.min), double{FLT_MAX});
    node.high = glm::max(box.max + padding(box.max), double{-FLT_MAX});
  }

  static void fit_inner(Node& node, const Buffer<Node>& nodes) {
    node.low = glm::min(nodes[node.first].low, nodes[node.first + 1].low);
    node.high = glm::max(nodes[node.first].high, nodes[node.first + 1].high);
  }

 private:
  // At the highest bit in which the codes differ. Equal codes, as a stray vertex leaves for all the rest of a
  // model, are split at the median of their longest axis.
  uint32_t partition(std::span<MortonEntry> range) const {
    if (const uint32_t bit = std::bit_floor(range.front().code ^ range.back().code)) {
      const auto is_left = [&](MortonEntry entry) { return (entry.code & bit) == 0; };
      return std::ranges::partition_point(range, is_left) - range.begin();
    }
    Bounds box;
    for (const MortonEntry& entry : range) box.add(centroid_of(surface_.triangle(entry.triangle)));
    const DVec3 size = box.size();
    const int axis = size.x >= std::max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
    std::vector<std::pair<double, uint32_t>> keys;
    for (const MortonEntry& entry : range)
      keys.emplace_back(centroid_of(surface_.triangle(entry.triangle))[axis], entry.triangle);
    // The order that nth_element leaves depends on the library, so it only finds the median.
    std::vector<std::pair<double, uint32_t>> ranked = keys;
    const size_t half = range.size() / 2;
    std::ranges::nth_element(ranked, ranked.begin() + static_cast<ptrdiff_t>(half));
    std::array<size_t, 2> next{0, half};
    for (const auto& key : keys) range[next[key < ranked[half] ? 0 : 1]++].triangle = key.second;
    return half;
  }

  const Surface& surface_;
  std::span<MortonEntry> entries_;
};

[[gnu::always_inline]] inline double distance_squared_to(const Node& node, DVec3 point) {
  const auto gap = [&](int axis) {
    return point[axis] - std::min<double>(std::max<double>(point[axis], node.low[axis]), node.high[axis]);
  };
  return length_squared({gap(0), gap(1), gap(2)});
}

// Without branches, since which of the six tests fails can't be predicted.
[[gnu::always_inline]] inline bool meets_box(const Node& node, const Bounds& box) {
  const auto gap = [&](int axis) {
    return std::max(node.low[axis] - box.max[axis], box.min[axis] - node.high[axis]);
  };
  return std::max(gap(0), std::max(gap(1), gap(2))) <= 0;
}

// The slab test of Kay and Kajiya.
bool ray_enters(const Node& node, DVec3 from, DVec3 direction) {
  double enter = 0;
  double leave = unbounded;
  for (int axis = 0; axis < 3; ++axis) {
    const double low = node.low[axis] - from[axis];
    const double high = node.high[axis] - from[axis];
    if (direction[axis] == 0) {
      if (low > 0 || high < 0) return false;
      continue;
    }
    enter = std::max(enter, std::min(low / direction[axis], high / direction[axis]));
    leave = std::min(leave, std::max(low / direction[axis], high / direction[axis]));
  }
  return enter <= leave;
}

// How far along the ray the triangle is, after Möller and Trumbore. Negative for a miss.
double ray_distance(DVec3 from, DVec3 direction, const Triangle& triangle) {
  const DVec3 ab = triangle[1] - triangle[0];
  const DVec3 ac = triangle[2] - triangle[0];
  const DVec3 p = glm::cross(direction, ac);
  const double determinant = glm::dot(ab, p);
  if (determinant == 0) return -1;
  const DVec3 offset = from - triangle[0];
  const DVec3 q = glm::cross(offset, ab);
  const double u = glm::dot(offset, p) / determinant;
  const double v = glm::dot(direction, q) / determinant;
  return u >= 0 && v >= 0 && u + v <= 1 ? glm::dot(ac, q) / determinant : -1;
}

}  // namespace

Bvh::Bvh(const Surface& surface, const Bounds& space)
    : surface_(&surface), order_(morton_entries(surface, space)) {
  if (order_.empty()) return;
  sort_by_code(order_);
  const TreeBuilder builder(surface, order_);

  // The top of the tree has large leaves, each of which one thread then makes a subtree of.
  constexpr uint32_t subtree_size = 1 << 14;
  nodes_.push_back({{}, {}, 0, surface.size()});
  builder.split(nodes_, 0, subtree_size);
  const size_t top_size = nodes_.size();
  std::vector<Buffer<Node>> subtrees(top_size);
  parallel_for(top_size, [&](size_t index, int /*worker*/) {
    if (nodes_[index].count == 0) return;
    Buffer<Node>& nodes = subtrees[index];
    nodes.reserve(nodes_[index].count);
    nodes.push_back(nodes_[index]);
    builder.split(nodes, 0, leaf_size);
    for (size_t i = nodes.size(); i-- > 0;) {
      if (nodes[i].count > 0) {
        builder.fit_leaf(nodes[i]);
      } else {
        TreeBuilder::fit_inner(nodes[i], nodes);
      }
    }
  });

  std::vector<uint32_t> starts{static_cast<uint32_t>(top_size)};
  for (const Buffer<Node>& nodes : subtrees) starts.push_back(starts.back() + nodes.size());
  nodes_.resize(starts.back());
  parallel_for(top_size, [&](size_t index, int /*worker*/) {
    std::ranges::transform(subtrees[index], nodes_.begin() + starts[index], [&](Node node) {
      if (node.count == 0) node.first += starts[index];
      return node;
    });
  });
  for (size_t index = top_size; index-- > 0;) {
    if (subtrees[index].empty()) {
      TreeBuilder::fit_inner(nodes_[index], nodes_);
    } else {
      nodes_[index] = nodes_[starts[index]];
    }
  }
}

EntryNodes Bvh::entry_nodes(const Bounds& box) const {
  EntryNodes entry = root();
  // A node gives way to those of its children that meet the box, for as long as there is room.
  for (bool has_changed = true; has_changed;) {
    has_changed = false;
    for (size_t i = entry.count; i-- > 0;) {
      const Node& node = nodes_[entry.nodes[i]];
      if (node.count > 0) continue;
      const std::array wanted{meets_box(nodes_[node.first], box), meets_box(nodes_[node.first + 1], box)};
      if (wanted[0] && wanted[1] && entry.count == entry.nodes.size()) continue;
      has_changed = true;
      entry.nodes[i] = entry.nodes[--entry.count];
      for (uint32_t child = 0; child < 2; ++child) {
        if (wanted[child]) entry.nodes[entry.count++] = node.first + child;
      }
    }
  }
  return entry;
}

Nearest Bvh::nearest(DVec3 point, const NearestQuery& query) const {
  uint32_t best = no_triangle;
  double least = query.within * query.within;
  const double enough = query.near_enough > 0 ? query.near_enough * query.near_enough : 0;
  const auto consider = [&](uint32_t triangle) {
    const double distance_squared = closest_point(point, surface_->triangle(triangle)).distance_squared;
    if (distance_squared >= least) return;
    least = distance_squared;
    best = triangle;
  };
  if (query.hint != no_triangle) consider(query.hint);

  struct Pending {
    uint32_t node;
    double distance_squared;
  };
  std::array<Pending, max_levels + 8> stack;
  size_t depth = 0;
  const EntryNodes start = query.start != nullptr ? *query.start : root();
  for (const uint32_t node : std::span(start.nodes).first(start.count)) {
    stack[depth] = {node, distance_squared_to(nodes_[node], point)};
    if (stack[depth].distance_squared < least) ++depth;
  }
  while (depth > 0 && !(best != no_triangle && least <= enough)) {
    const Pending pending = stack[--depth];
    if (pending.distance_squared >= least) continue;
    const Node& node = nodes_[pending.node];
    for (uint32_t i = 0; i < node.count; ++i) consider(order_[node.first + i].triangle);
    if (node.count > 0) continue;
    Pending nearer{node.first, distance_squared_to(nodes_[node.first], point)};
    Pending further{node.first + 1, distance_squared_to(nodes_[node.first + 1], point)};
    if (further.distance_squared < nearer.distance_squared) std::swap(nearer, further);
    if (further.distance_squared < least) stack[depth++] = further;
    stack[depth++] = nearer;
  }
  return {best, best == no_triangle ? unbounded : std::sqrt(least)};
}

template <class Enters, class Accept>
bool Bvh::any_triangle(const Enters& enters, const Accept& accept, const EntryNodes* start) const {
  const EntryNodes entry = start != nullptr ? *start : root();
  std::array<uint32_t, max_levels + 8> stack;
  std::ranges::copy(entry.nodes, stack.begin());
  for (size_t depth = entry.count; depth > 0;) {
    const Node& node = nodes_[stack[--depth]];
    if (!enters(node)) continue;
    for (uint32_t i = 0; i < node.count; ++i) {
      if (accept(order_[node.first + i].triangle)) return true;
    }
    if (node.count > 0) continue;
    stack[depth++] = node.first + 1;
    stack[depth++] = node.first;
  }
  return false;
}

bool Bvh::gather(const Bounds& box, const EntryNodes* start, size_t max_found,
                 std::vector<uint32_t>& found) const {
  found.clear();
  const auto overflows = [&](uint32_t triangle) {
    found.push_back(triangle);
    return found.size() > max_found;
  };
  return !any_triangle([&](const Node& node) { return meets_box(node, box); }, overflows, start);
}

bool Bvh::any_within(DVec3 point, double radius, const std::function<bool(uint32_t, DVec3)>& accept) const {
  return any_triangle([&](const Node& node) { return distance_squared_to(node, point) <= radius * radius; },
                      [&](uint32_t triangle) {
                        const ClosestPoint closest = closest_point(point, surface_->triangle(triangle));
                        return closest.distance_squared <= radius * radius &&
                               accept(triangle, closest.barycentrics);
                      });
}

bool Bvh::any_hit(DVec3 from, DVec3 direction, const std::function<bool(uint32_t, DVec3)>& accept) const {
  return any_triangle([&](const Node& node) { return ray_enters(node, from, direction); },
                      [&](uint32_t triangle) {
                        const double distance = ray_distance(from, direction, surface_->triangle(triangle));
                        return distance > 0 && accept(triangle, from + direction * distance);
                      });
}

}  // namespace rastr::shape
