#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "platform/parallel.h"
#include "shape/comparison.h"
#include "shape/projection.h"

namespace rastr::shape {
namespace {

using Triangles = std::vector<Triangle>;

Piece piece_of(const Triangles& triangles, const std::string& name = "",
               Primitive primitive = Primitive::triangles) {
  Mesh mesh;
  mesh.primitive = primitive;
  for (const Triangle& triangle : triangles) {
    for (size_t i = 0; i < mesh.corners(); ++i) {
      mesh.indices.push_back(mesh.positions.size());
      mesh.positions.emplace_back(triangle[i]);
      mesh.bounds.add(DVec3(mesh.positions.back()));
    }
  }
  return {.mesh = std::make_shared<const Mesh>(std::move(mesh)), .part = make_part(name)};
}

ModelPtr model_of(std::vector<Piece> pieces) {
  Model model;
  model.pieces = std::move(pieces);
  return std::make_shared<const Model>(std::move(model));
}

// Both ways of searching must come to one verdict.
ModelComparison compared(const Triangles& a, const Triangles& b, ShapeRules rules = {}) {
  const std::array models{model_of({piece_of(a)}), model_of({piece_of(b)})};
  ModelComparison quick = compare_models(models[0], models[1], rules);
  rules.is_for_picture = true;
  const ModelComparison thorough = compare_models(models[0], models[1], rules);
  EXPECT_EQ(quick.same_shape(), thorough.same_shape());
  EXPECT_NEAR(quick.farthest->distance, thorough.farthest->distance,
              std::max(quick.rounding, distance_accuracy * quick.farthest->distance));
  return quick;
}

// A parallelogram in `cells` x `cells` quads.
Triangles sheet(DVec3 corner, DVec3 u, DVec3 v, int cells = 1) {
  const auto at = [&](int i, int j) { return corner + u * (1.0 * i / cells) + v * (1.0 * j / cells); };
  Triangles triangles;
  for (int j = 0; j < cells; ++j) {
    for (int i = 0; i < cells; ++i) {
      triangles.push_back({at(i, j), at(i + 1, j), at(i + 1, j + 1)});
      triangles.push_back({at(i, j), at(i + 1, j + 1), at(i, j + 1)});
    }
  }
  return triangles;
}

Triangles operator+(Triangles a, const Triangles& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

Triangles box(DVec3 low, DVec3 high, int cells = 1) {
  const DMat3 sides(scaling(high - low));
  Triangles triangles;
  for (int axis = 0; axis < 3; ++axis) {
    const DVec3 u = sides[(axis + 1) % 3];
    const DVec3 v = sides[(axis + 2) % 3];
    triangles = triangles + sheet(low, v, u, cells) + sheet(low + sides[axis], u, v, cells);
  }
  return triangles;
}

Triangles placed_by(Triangles triangles, const DMat4& matrix) {
  for (Triangle& triangle : triangles) {
    for (DVec3& corner : triangle) corner = transform_point(matrix, corner);
  }
  return triangles;
}

Triangles random_triangles(std::mt19937& dice, size_t count, double size) {
  const auto point = [&] {
    DVec3 p;
    for (int axis = 0; axis < 3; ++axis) p[axis] = static_cast<double>(dice() % 1024) / 1024;
    return p;
  };
  Triangles triangles(count);
  for (Triangle& triangle : triangles) {
    const DVec3 corner = point();
    triangle = {corner, corner + point() * size, corner - point() * size};
  }
  return triangles;
}

std::vector<DVec3> grid_on(const Triangle& triangle, int steps) {
  std::vector<DVec3> points;
  for (int i = 0; i <= steps; ++i) {
    for (int j = 0; i + j <= steps; ++j)
      points.push_back(point_at(triangle, DVec3(i, j, steps - i - j) / (1.0 * steps)));
  }
  return points;
}

double brute_distance(DVec3 point, const Triangles& triangles) {
  double least = unbounded;
  for (const Triangle& triangle : triangles)
    least = std::min(least, closest_point(point, triangle).distance_squared);
  return std::sqrt(least);
}

// A point of a convex set is the closest one exactly when no corner lies on the query's side of it.
TEST(ClosestPoint, MeetsTheConditionForAProjection) {
  std::mt19937 dice(1);
  Triangles triangles = random_triangles(dice, 200, 1);
  const DVec3 a(0.1, 0.2, 0.3);
  const DVec3 b(0.9, 0.5, 0.1);
  triangles =
      triangles + Triangles{{a, a, a}, {a, b, b}, {a, a, b}, {a, b, (a + b) / 2.0}, {a, b, b + DVec3(1e-9)}};
  for (const Triangle& triangle : triangles) {
    for (const Triangle points = random_triangles(dice, 1, 2)[0]; const DVec3& point : points) {
      const ClosestPoint closest = closest_point(point, triangle);
      const DVec3 found = point_at(triangle, closest.barycentrics);
      EXPECT_GE(std::min({closest.barycentrics.x, closest.barycentrics.y, closest.barycentrics.z}), 0);
      EXPECT_NEAR(closest.distance_squared, length_squared(point - found), 1e-9);
      for (const DVec3& corner : triangle) EXPECT_LE(glm::dot(point - found, corner - found), 1e-8);
    }
  }
}

TEST(Bvh, FindsWhatTryingEveryTriangleFinds) {
  std::mt19937 dice(2);
  // The stray puts all the others into one Morton cell.
  for (const Triangles& stray : {Triangles(), sheet(DVec3(1 << 20), {1, 0, 0}, {0, 1, 0})}) {
    const Triangles triangles = random_triangles(dice, 17000, 1.0 / 32) + stray;
    const ModelPtr model = model_of({piece_of(triangles)});
    const Surface surface(*model, DVec3(0));
    const Bvh bvh(surface, surface.bounds());
    for (const Triangle points = random_triangles(dice, 1, 1)[0]; const DVec3& point : points)
      EXPECT_DOUBLE_EQ(bvh.nearest(point).distance, brute_distance(point, triangles));
  }
}

Triangles wavy_sheet(int cells) {
  Triangles triangles = sheet({0, 0, 0}, {1, 0, 0}, {0, 1, 0}, cells);
  for (Triangle& triangle : triangles) {
    for (DVec3& corner : triangle) corner.z = corner.x * (corner.y - corner.x) / 32;
  }
  return triangles;
}

TEST(ProjectionBound, IsNeverBelowASamplesDistance) {
  std::mt19937 dice(5);
  size_t settled = 0;
  for (int round = 0; round < 150; ++round) {
    // Holes, and double faces that would make up for their area.
    Triangles other = wavy_sheet(8);
    for (int i = 0; i < round % 3 * 8; ++i) {
      const Triangle doubled = other[dice() % other.size()];
      other[dice() % other.size()] = doubled;
    }
    const ModelPtr model = model_of({piece_of(other)});
    const Surface surface(*model, DVec3(0));
    const Bvh bvh(surface, surface.bounds());
    const Triangle triangle = placed_by(random_triangles(dice, 1, 0.25), scaling({1, 1, 0.01}))[0];
    const double bound = ProjectionBound(bvh).of(triangle, 0.05, nullptr);
    if (bound == unbounded) continue;
    ++settled;
    for (const DVec3& sample : grid_on(triangle, 6))
      ASSERT_LE(brute_distance(sample, other), bound + 1e-12) << round;
  }
  EXPECT_GT(settled, 20U);
}

TEST(ProjectionBound, IsTheGapBetweenParallelSheetsAndFailsOverAHole) {
  const Triangle triangle{DVec3(0.25, 0.25, 0.125), DVec3(0.75, 0.25, 0.125), DVec3(0.25, 0.875, 0.125)};
  const auto bound_to = [&](const Triangles& other) {
    const ModelPtr model = model_of({piece_of(other)});
    const Surface surface(*model, DVec3(0));
    const Bvh bvh(surface, surface.bounds());
    return ProjectionBound(bvh).of(triangle, 0.2, nullptr);
  };
  Triangles floor = sheet({0, 0, 0}, {1, 0, 0}, {0, 1, 0}, 8);
  EXPECT_NEAR(bound_to(floor), 0.125, 1e-12);
  const size_t cell = 3 * 8 + 3;
  floor[2 * cell] = floor[2 * cell + 1];
  EXPECT_EQ(bound_to(floor), unbounded);
}

TEST(Hausdorff, IsAttainedAndNoSampleLiesFurther) {
  std::mt19937 dice(3);
  for (int round = 0; round < 25; ++round) {
    const std::array sets{random_triangles(dice, 1 + round % 5, 1), random_triangles(dice, 1 + round % 7, 1)};
    const ModelComparison comparison = compared(sets[0], sets[1]);
    const FarthestPoint& farthest = comparison.farthest.value();
    const DVec3 point = farthest.point + comparison.sides[farthest.side]->surface.origin();
    EXPECT_LT(brute_distance(point, sets[farthest.side]), 1e-9);
    EXPECT_NEAR(brute_distance(point, sets[1 - farthest.side]), farthest.distance, 1e-9);
    for (size_t side = 0; side < 2; ++side) {
      for (const Triangle& triangle : sets[side]) {
        for (const DVec3& sample : grid_on(triangle, 16))
          ASSERT_LE(brute_distance(sample, sets[1 - side]), farthest.distance * (1 + distance_accuracy))
              << round;
      }
    }
  }
}

TEST(Hausdorff, FindsAHoleThatNoVertexShows) {
  const auto strip = [](double x0, double y0, double x1, double y1) {
    return sheet({x0, y0, 0}, {x1 - x0, 0, 0}, {0, y1 - y0, 0});
  };
  const Triangles holed = strip(0, 0, 100, 20) + strip(0, 20.125, 100, 100) + strip(0, 20, 71, 20.125) +
                          strip(71.125, 20, 100, 20.125);
  const ModelComparison comparison = compared(strip(0, 0, 100, 100), holed);
  EXPECT_FALSE(comparison.same_shape());
  EXPECT_NEAR(comparison.farthest->distance, 0.0625, 1e-5);
  EXPECT_LT(glm::distance(comparison.farthest->point + comparison.sides[0]->surface.origin(),
                          {71.0625, 20.0625, 0}),
            1e-3);
  EXPECT_TRUE(compared(strip(0, 0, 100, 100), holed, {.tolerance = 0.0626}).same_shape());
  EXPECT_FALSE(compared(strip(0, 0, 100, 100), holed, {.tolerance = 0.0624}).same_shape());
}

TEST(Hausdorff, AnotherTessellationIsTheSameShapeAtAnyScale) {
  for (const double scale : {1e-20, 1.0, 1e20}) {
    const DMat4 placed = scaling(DVec3(scale)) * rotation({1, 2, 3}, 40);
    const ModelComparison comparison = compared(placed_by(box({0, 0, 0}, {1, 2, 3}, 3), placed),
                                                placed_by(box({0, 0, 0}, {1, 2, 3}, 7), placed));
    EXPECT_TRUE(comparison.same_shape());
    EXPECT_LT(comparison.farthest->distance, 1e-6 * scale);
  }
  EXPECT_TRUE(
      compared(box({0, 0, 0}, {1, 2, 3}, 1), box({0, 0, 0}, {1, 2, 3}, 8), {.tolerance = 0}).same_shape());
}

TEST(Hausdorff, AChangeInsideCounts) {
  const Triangles shell = box(DVec3(-4), DVec3(4));
  // The middle of an inner face is as near to the shell as any of its points, and its corners no further.
  EXPECT_NEAR(compared(shell, shell + box(DVec3(-1), DVec3(1))).farthest->distance, 3, 1e-9);
}

TEST(Hausdorff, TheStitchesOfAStripAreNoSurface) {
  const Triangles islands = box({0, 0, 0}, {1, 1, 1}) + box({9, 0, 0}, {10, 1, 1});
  EXPECT_TRUE(
      compared(islands, islands + Triangles{{DVec3(1, 0, 0), DVec3(1, 0, 0), DVec3(9, 0, 0)}}).same_shape());
}

TEST(Hausdorff, PositionCanBeIgnored) {
  const Triangles here = box({0, 0, 0}, {1, 2, 3});
  const Triangles there = placed_by(here, translation({8, 0, 0}));
  EXPECT_NEAR(compared(here, there).farthest->distance, 8, 1e-9);
  EXPECT_TRUE(compared(here, there, {.ignore_position = true}).same_shape());
  EXPECT_NEAR(
      compared(here, placed_by(here, scaling(DVec3(2))), {.ignore_position = true}).farthest->distance,
      std::sqrt(3.5), 1e-9);
}

TEST(Hausdorff, TakesLinesAndPoints) {
  const DVec3 a(0, 0, 0);
  const DVec3 b(6, 0, 0);
  const ModelPtr line = model_of({piece_of({{a, b, b}}, "", Primitive::lines)});
  const ModelPtr ends = model_of({piece_of({{a, a, a}, {b, b, b}}, "", Primitive::points)});
  EXPECT_NEAR(compare_models(line, ends, {}).farthest->distance, 3, 3 * distance_accuracy);
  EXPECT_TRUE(compare_models(ends, ends, {}).same_shape());
}

TEST(Hausdorff, DoesNotDependOnTheThreadCount) {
  std::mt19937 dice(4);
  const Triangles a = random_triangles(dice, 9000, 1.0 / 16);
  const Triangles b = random_triangles(dice, 5000, 1.0 / 16);
  set_thread_count(1);
  const FarthestPoint alone = *compared(a, b).farthest;
  set_thread_count(3);
  const FarthestPoint shared = *compared(a, b).farthest;
  EXPECT_EQ(alone.distance, shared.distance);
  EXPECT_EQ(alone.point, shared.point);
}

TEST(Measures, GiveAreaAndTheVolumeOfClosedSurfacesOnly) {
  Piece mirrored = piece_of(box({5, 0, 0}, {6, 1, 1}));
  mirrored.model_from_mesh = scaling({-1, 1, 1});
  const ModelPtr closed = model_of({piece_of(box({0, 0, 0}, {1, 2, 3}, 2)), mirrored});
  const Measures measures = measure(Surface(*closed, {9, 9, 9})).whole;
  EXPECT_NEAR(measures.area, 22 + 6, 1e-9);
  EXPECT_NEAR(measures.volume().value(), 6 + 1, 1e-9);

  Triangles open = box({0, 0, 0}, {1, 2, 3});
  open.pop_back();
  const ModelPtr unclosed = model_of({piece_of(open)});
  EXPECT_FALSE(measure(Surface(*unclosed, DVec3(0))).whole.volume());
}

TEST(Parts, AreToldApartByWhatBecameOfThem) {
  const auto block = [](double x) { return box({x, 0, 0}, {x + 1, 2, 3}); };
  const ModelPtr before =
      model_of({piece_of(block(0), "kept"), piece_of(block(10), "gone"), piece_of(block(20), "slid"),
                piece_of(block(30), "spun"), piece_of(block(40), "grown"), piece_of(block(50), "old")});
  const ModelPtr after =
      model_of({piece_of(block(50), "new"), piece_of(box({40, 0, 0}, {41, 2, 4}), "grown"),
                piece_of(placed_by(block(30), rotation({0, 0, 1}, 30, {30.5, 1, 0})), "spun"),
                piece_of(block(22), "slid"), piece_of(block(60), "fresh"),
                piece_of(box({0, 0, 0}, {1, 2, 3}, 2), "kept")});
  using enum PartChange::Kind;
  std::vector<std::pair<PartChange::Kind, std::string>> found;
  for (const PartChange& change : compare_models(before, after, {}).parts) {
    found.emplace_back(change.kind, change.old_name + change.name);
    EXPECT_LT(glm::distance(change.offset, DVec3(change.name == "slid" ? 2 : 0, 0, 0)), 1e-5);
  }
  using ::testing::Pair;
  EXPECT_THAT(found, ::testing::ElementsAre(Pair(added, "fresh"), Pair(removed, "gone"),
                                            Pair(renamed, "oldnew"), Pair(PartChange::Kind::moved, "slid"),
                                            Pair(turned, "spun"), Pair(reshaped, "grown")));
}

}  // namespace
}  // namespace rastr::shape
