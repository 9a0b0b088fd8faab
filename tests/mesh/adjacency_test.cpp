#include "mesh/adjacency.h"

#include <gtest/gtest.h>

#include <map>
#include <random>

#include "mesh/creases.h"
#include "mesh/vertices.h"
#include "support/threads.h"

namespace rastr {
namespace {

// Few vertices give long fans, and edges with many faces.
TEST(Twins, AreTheCornersOfEdgesWithTwoFaces) {
  std::mt19937 random(1);
  for (const uint32_t vertices : {12U, 40U, 300U}) {
    Mesh mesh;
    mesh.positions.resize(vertices, Vec3(0));
    for (size_t i = 0; i < 15 * size_t{vertices}; ++i) mesh.indices.push_back(random() % vertices);
    std::map<std::pair<uint32_t, uint32_t>, std::vector<uint32_t>> edges;
    for (uint32_t corner = 0; corner < mesh.indices.size(); ++corner)
      edges[std::minmax(mesh.indices[corner], mesh.indices[next_corner(corner)])].push_back(corner);
    Buffer<uint32_t> expected(mesh.indices.size(), no_index);
    for (const auto& [ends, corners] : edges) {
      if (corners.size() != 2 || ends.first == ends.second) continue;
      expected[corners[0]] = corners[1];
      expected[corners[1]] = corners[0];
    }
    EXPECT_EQ(find_twins(mesh, Weld()), expected);
  }
}

// A pleated sheet: each pleat is one flat face, of two triangles in each row. The rows come one after
// another, so every pleat runs through all the threads' ranges.
TEST(FlatFaces, WeighTheirWholeAreaOnTheirOutline) {
  constexpr uint32_t pleats = 10;
  constexpr uint32_t rows = 700;
  Mesh mesh;
  for (uint32_t row = 0; row <= rows; ++row) {
    for (uint32_t x = 0; x <= pleats; ++x) mesh.positions.emplace_back(x, row, x % 2);
  }
  for (uint32_t row = 0; row < rows; ++row) {
    for (uint32_t a = row * (pleats + 1), b = a + pleats + 1, x = 0; x < pleats; ++x, ++a, ++b)
      mesh.indices.insert(mesh.indices.end(), {a, a + 1, b, b + 1, b, a + 1});
  }
  const testing::ThreadCount threads(3);
  const Weld weld;
  const Buffer<float> weights = flat_face_weights({mesh, weld, usual_crease_degrees, {}});
  ASSERT_EQ(weights.size(), mesh.indices.size());
  for (size_t corner = 0; corner < weights.size(); ++corner) {
    const Vec3 from = mesh.positions[mesh.indices[corner]];
    const Vec3 to = mesh.positions[mesh.indices[next_corner(corner)]];
    const bool is_outline = from.x == to.x || (from.y == to.y && (from.y == 0 || from.y == rows));
    ASSERT_FLOAT_EQ(weights[corner], 2 * rows * (is_outline ? 1 : 1e-4F)) << corner;
  }
}

TEST(Vertices, BoundsShowAPositionThatIsNotFinite) {
  Mesh mesh;
  mesh.positions.resize(50'000, Vec3(0, 3, 1));
  mesh.positions.front() = {1, 2, 3};
  mesh.positions.back() = {-1, 5, 0};
  EXPECT_EQ(vertex_bounds(mesh).min, DVec3(-1, 2, 0));
  EXPECT_EQ(vertex_bounds(mesh).max, DVec3(1, 5, 3));
  mesh.positions[20'000].z = std::nanf("");
  EXPECT_TRUE(std::isinf(vertex_bounds(mesh).min.x));
}

}  // namespace
}  // namespace rastr
