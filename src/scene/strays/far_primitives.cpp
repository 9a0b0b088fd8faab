#include "scene/strays/far_primitives.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <span>
#include <tuple>

#include "mesh/disjoint_sets.h"
#include "mesh/key_set.h"
#include "platform/parallel.h"
#include "scene/census.h"

// Percentiles of a sample give the model's core, a box that outliers cannot move. Most models fill little
// more than that, and need no more work. In the others, what lies outside the core is grouped by
// single-linkage clustering on a grid, and each cluster is judged by its shape.

namespace rastr {
namespace {

constexpr double min_size_ratio = 2;
constexpr uint64_t core_sample_size = 256;
constexpr double max_stray_share = 0.05;
constexpr size_t min_part_points = 24;
constexpr size_t max_outliers = size_t{1} << 18;  // with more, the model is simply widespread
constexpr std::array primitive_kinds{Primitive::points, Primitive::lines, Primitive::triangles};

bool lexically_before(const DVec3& a, const DVec3& b) {
  return std::tie(a.x, a.y, a.z) < std::tie(b.x, b.y, b.z);
}

void keep_distinct(std::vector<DVec3>& points) {
  std::ranges::sort(points, lexically_before);
  points.erase(std::unique(points.begin(), points.end()), points.end());
}

bool boxes_touch(const Bounds& a, const Bounds& b) {
  return glm::all(glm::lessThanEqual(glm::max(a.min, b.min), glm::min(a.max, b.max)));
}

// Edge k lies opposite corner k.
DVec3 edge_lengths(const std::array<DVec3, 3>& t) {
  return {glm::distance(t[1], t[2]), glm::distance(t[2], t[0]), glm::distance(t[0], t[1])};
}

// A triangle's shortest altitude. Its square measures how much of a triangle can be seen. Unlike the area, it
// stays small for a sliver of any length.
double min_altitude(const std::array<DVec3, 3>& t) {
  const DVec3 edges = edge_lengths(t);
  const double longest = std::max({edges.x, edges.y, edges.z});
  return longest > 0 ? glm::length(glm::cross(t[1] - t[0], t[2] - t[0])) / longest : 0;
}

struct WeightedPoint {
  DVec3 position;
  double weight = 1;
};

// From the 5th to the 95th weighted percentile along each axis.
Bounds percentile_box(std::vector<WeightedPoint> points) {
  double total = 0;
  for (const WeightedPoint& point : points) total += point.weight;
  Bounds box;
  if (!is_positive_finite(total)) return box;
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::stable_sort(points, {}, [&](const WeightedPoint& point) { return point.position[axis]; });
    const auto percentile = [&](auto point) {
      for (double skipped = point->weight; skipped <= max_stray_share * total; skipped += point->weight)
        ++point;
      return point->position[axis];
    };
    box.min[axis] = percentile(points.begin());
    box.max[axis] = percentile(points.rbegin());
  }
  return box;
}

Bounds core_of_triangles(const Model& model, uint64_t count) {
  if (count < 2) return {};
  std::vector<WeightedPoint> corners;
  sample_primitives(model, Primitive::triangles, count / core_sample_size + 1, [&](ModelPrimitive face) {
    const std::array<DVec3, 3> triangle = face.triangle();
    const double altitude = min_altitude(triangle);
    const DVec3 edges = edge_lengths(triangle);
    for (int k = 0; k < 3; ++k) {
      const bool is_needle_tip = 100 * edges[k] < edges[(k + 1) % 3];
      if (!is_needle_tip) corners.push_back({triangle[k], altitude * altitude});
    }
  });
  Bounds core = percentile_box(corners);
  // One large face in the sample must not make outliers of all the small ones.
  if (count > max_outliers / 16) {
    for (WeightedPoint& corner : corners) corner.weight = 1;
    core.add(percentile_box(corners));
  }
  return core;
}

// Scanners pile up their invalid points in one place, so equal positions count once.
Bounds core_of_vertices(const Model& model, Primitive kind, uint64_t count) {
  std::vector<DVec3> positions;
  sample_primitives(model, kind, count / core_sample_size + 1, [&](ModelPrimitive primitive) {
    for (size_t k = 0; k < primitive.piece->mesh->corners(); ++k) positions.push_back(primitive.position(k));
  });
  keep_distinct(positions);
  if (positions.size() < (kind == Primitive::points ? 32 : 8)) return {};
  std::vector<WeightedPoint> points;
  points.reserve(positions.size());
  for (const DVec3& position : positions) points.push_back({position});
  return percentile_box(std::move(points));
}

// Primitives with a corner outside the box of their kind.
struct Outliers {
  std::vector<ModelPrimitive> primitives;
  Bounds inside;  // of the vertices within the boxes
};

// Returns false when there are too many.
bool add_outliers(const Piece& piece, const Bounds& box, Outliers& outliers) {
  constexpr size_t grain = 65536;
  const Mesh& mesh = *piece.mesh;
  Buffer<uint8_t> outside(mesh.positions.size());
  std::vector<Bounds> inside(outside.size() / grain + 1);
  parallel_ranges(outside.size(), grain, [&](size_t begin, size_t end) {
    Bounds bounds;
    for (size_t i = begin; i < end; ++i) {
      const DVec3 position(piece.model_from_mesh * DVec4(mesh.positions[i], 1));
      outside[i] = box.contains(position) ? 0 : 1;
      if (outside[i] == 0) bounds.add(position);
    }
    inside[begin / grain] = bounds;
  });
  for (const Bounds& bounds : inside) outliers.inside.add(bounds);

  std::vector<std::vector<ModelPrimitive>> found(mesh.primitive_count() / grain + 1);
  const size_t corners = mesh.corners();
  parallel_ranges(mesh.primitive_count(), grain, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      const uint32_t* vertices = &mesh.indices[i * corners];
      if ((outside[vertices[0]] | outside[vertices[corners / 2]] | outside[vertices[corners - 1]]) != 0)
        found[begin / grain].push_back({&piece, i});
    }
  });
  for (const std::vector<ModelPrimitive>& some : found) {
    if (outliers.primitives.size() + some.size() > max_outliers) return false;
    outliers.primitives.insert(outliers.primitives.end(), some.begin(), some.end());
  }
  return true;
}

struct OutlierCluster {
  std::vector<ModelPrimitive> primitives;
  std::vector<DVec3> vertices;  // the distinct ones outside the box
  Bounds bounds;                // of those
  bool reaches_inside = false;  // by a corner of one of its primitives
};

// Joins primitives whose corners outside `box` lie in neighbouring grid cells, with a union-find over the
// cells.
std::vector<OutlierCluster> cluster_outliers(std::span<const ModelPrimitive> outliers, const Bounds& box,
                                             double cell_size) {
  KeySet<Vec3> cells;
  DisjointSets sets(3 * outliers.size());  // each corner may have a cell of its own
  std::vector<uint32_t> cell_of(outliers.size(), no_index);
  for (size_t i = 0; i < outliers.size(); ++i) {
    for (size_t k = 0; k < outliers[i].piece->mesh->corners(); ++k) {
      const DVec3 position = outliers[i].position(k);
      if (box.contains(position)) continue;
      // Adding zero turns -0 into 0, since keys are compared by their bits.
      const uint32_t cell =
          cells.add(glm::clamp(glm::floor((position - box.center()) / cell_size), -1e30, 1e30) + 0.0);
      if (cell_of[i] == no_index) cell_of[i] = cell;
      sets.join(cell_of[i], cell);
    }
  }
  for (uint32_t cell = 0; cell < cells.keys().size(); ++cell) {
    for (int i = 0; i < 13; ++i) {  // the other 13 neighbours find this cell themselves
      const uint32_t neighbour =
          cells.find(cells.keys()[cell] + Vec3(glm::ivec3(i % 3, i / 3 % 3, i / 9) - 1));
      if (neighbour != no_index) sets.join(cell, neighbour);
    }
  }

  std::vector<OutlierCluster> clusters;
  std::vector<uint32_t> numbers(cells.keys().size(), no_index);
  for (size_t i = 0; i < outliers.size(); ++i) {
    if (cell_of[i] == no_index) continue;
    uint32_t& number = numbers[sets.find(cell_of[i])];
    if (number == no_index) {
      number = clusters.size();
      clusters.emplace_back();
    }
    OutlierCluster& cluster = clusters[number];
    cluster.primitives.push_back(outliers[i]);
    for (size_t k = 0; k < outliers[i].piece->mesh->corners(); ++k) {
      const DVec3 position = outliers[i].position(k);
      if (box.contains(position)) {
        cluster.reaches_inside = true;
      } else {
        cluster.vertices.push_back(position);
        cluster.bounds.add(position);
      }
    }
  }
  for (OutlierCluster& cluster : clusters) keep_distinct(cluster.vertices);
  return clusters;
}

// The length of a set of points, and how far they stray from the line between its ends.
struct Elongation {
  double length = 0;
  double width = 0;
};

Elongation elongation_of(const std::vector<DVec3>& points) {
  const auto farthest = [&](DVec3 from) {
    return std::ranges::max(points, {}, [&](DVec3 point) { return glm::distance(point, from); });
  };
  const DVec3 start = farthest(points[0]);
  const DVec3 span = farthest(start) - start;
  Elongation shape{glm::length(span)};
  for (const DVec3& point : points)
    shape.width = std::max(shape.width, glm::length(glm::cross(point - start, unit_or_zero(span))));
  return shape;
}

class StrayFinder {
 public:
  StrayFinder(const Model& model, const Census& census, const Bounds& core, double whole_size)
      : model_(model), census_(census), core_(core), size_(diagonal(core)), whole_size_(whole_size) {}

  std::vector<ModelPrimitive> find() {
    if (is_widespread() || !find_outliers()) return {};
    kept_ = outliers_.inside;
    for (const Primitive kind : primitive_kinds) judge_clusters(kind);

    // A speck among the real parts does no harm.
    const Bounds frame = grown(kept_, 0.05 * diagonal(kept_));
    std::erase_if(strays_, [&](const OutlierCluster& stray) {
      return frame.contains(stray.bounds.min) && frame.contains(stray.bounds.max);
    });
    Bounds whole = kept_;
    size_t places = 0;
    std::vector<ModelPrimitive> far;
    for (const OutlierCluster& stray : strays_) {
      whole.add(stray.bounds);
      places += stray.primitives[0].piece->mesh->primitive == Primitive::points ? stray.vertices.size() : 1;
      far.insert(far.end(), stray.primitives.begin(), stray.primitives.end());
    }
    const bool few = places <= 10 || places <= max_stray_share * census_.primitives();
    if (!few || far.size() == census_.primitives() || !(diagonal(whole) >= min_size_ratio * diagonal(kept_)))
      return {};
    std::ranges::sort(far, {},
                      [](ModelPrimitive primitive) { return std::pair(primitive.piece, primitive.index); });
    return far;
  }

 private:
  // Things nearer to each other than this belong together. A dense cloud allows a finer judgement.
  double link_distance(Primitive kind) const {
    if (kind != Primitive::points) return size_ / 3;
    return size_ * std::clamp(3 / std::sqrt(static_cast<double>(census_.points)), 1.0 / 12, 1.0 / 3);
  }
  Bounds near_box(Primitive kind) const { return grown(core_, link_distance(kind)); }

  // Spares a large model the search that would only find too many outliers.
  bool is_widespread() const {
    const uint64_t step = census_.primitives() / (4 * core_sample_size) + 1;
    uint64_t outside = 0;
    sample_primitives(model_, std::nullopt, step, [&](ModelPrimitive primitive) {
      if (!near_box(primitive.piece->mesh->primitive).contains(primitive.position(0))) outside += step;
    });
    return outside > max_outliers;
  }

  bool find_outliers() {
    return std::ranges::all_of(model_.pieces, [&](const Piece& piece) {
      const Bounds box = near_box(piece.mesh->primitive);
      const Bounds bounds = piece.placed_bounds();
      if (!box.contains(bounds.min) || !box.contains(bounds.max)) return add_outliers(piece, box, outliers_);
      outliers_.inside.add(bounds);
      return true;
    });
  }

  void judge_clusters(Primitive kind) {
    std::vector<ModelPrimitive> outliers;
    std::ranges::copy_if(outliers_.primitives, std::back_inserter(outliers),
                         [&](ModelPrimitive primitive) { return primitive.piece->mesh->primitive == kind; });
    if (outliers.empty()) return;
    if (kind == Primitive::points) keep_sparse_parts(outliers);
    const Bounds surroundings = grown(outliers_.inside, link_distance(kind));
    for (OutlierCluster& cluster : cluster_outliers(outliers, near_box(kind), link_distance(kind))) {
      const bool attached = cluster.reaches_inside || boxes_touch(cluster.bounds, surroundings);
      const bool real = kind == Primitive::triangles ? is_real_surface(cluster, attached)
                        : kind == Primitive::lines   ? attached || diagonal(cluster.bounds) >= 0.05 * size_
                                                     : attached || cluster.vertices.size() >= min_part_points;
      if (real) {
        kept_.add(cluster.bounds);
      } else {
        strays_.push_back(std::move(cluster));
      }
    }
  }

  // Sparse points are a real part when they form a row, such as a mast; a sheet, such as a floor; or a group
  // of their own. Noise lies all around the core.
  void keep_sparse_parts(std::span<const ModelPrimitive> points) {
    for (const OutlierCluster& cluster : cluster_outliers(points, near_box(Primitive::points), size_ / 2)) {
      const Elongation shape = elongation_of(cluster.vertices);
      const DVec3 extent = cluster.bounds.size();
      const bool row =
          cluster.vertices.size() >= 8 && shape.length > size_ / 2 && shape.width < 0.1 * shape.length;
      const bool sheet = std::min({extent.x, extent.y, extent.z}) < 0.05 * shape.length;
      const bool apart = !boxes_touch(cluster.bounds, core_);
      if (row || (cluster.vertices.size() >= min_part_points && (sheet || apart))) kept_.add(cluster.bounds);
    }
  }

  bool is_real_surface(const OutlierCluster& cluster, bool attached) const {
    const size_t faces = cluster.primitives.size();
    double squares = 0;
    for (const ModelPrimitive face : cluster.primitives) {
      const double altitude = min_altitude(face.triangle());
      squares += altitude * altitude;
    }
    const double breadth = std::sqrt(squares);
    if (attached) {
      // An antenna has more than one face. One that ends in a point differs from a corrupt vertex only by its
      // length.
      if (faces == 1) return breadth >= whole_size_ / 400;
      return cluster.vertices.size() > 1 || glm::distance(cluster.vertices[0], core_.center()) < 100 * size_;
    }
    if (breadth >= std::min(0.1 * size_, whole_size_ / 100)) return true;
    // Faces that share their vertices were modelled, however small they are.
    if (faces < 4 || 2 * cluster.vertices.size() > 3 * faces) return false;
    const Elongation shape = elongation_of(cluster.vertices);
    return 2 * shape.width >= 0.003 * size_ || shape.length >= 0.25 * size_;
  }

  const Model& model_;
  Census census_;
  Bounds core_;
  double size_;  // of the core
  double whole_size_;
  Outliers outliers_;
  Bounds kept_;
  std::vector<OutlierCluster> strays_;
};

}  // namespace

std::vector<ModelPrimitive> find_far_primitives(const Model& model) {
  const Census census = take_census(model);
  Bounds core = core_of_triangles(model, census.triangles);
  core.add(core_of_vertices(model, Primitive::points, census.points));
  core.add(core_of_vertices(model, Primitive::lines, census.lines));
  Bounds whole;
  for (const Piece& piece : model.pieces) whole.add(piece.placed_bounds());
  if (!is_positive_finite(diagonal(core)) || !is_positive_finite(diagonal(whole)) ||
      diagonal(whole) < min_size_ratio * diagonal(core)) {
    return {};
  }
  return StrayFinder(model, census, core, diagonal(whole)).find();
}

}  // namespace rastr
