#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <random>
#include <vector>

#include "mesh/build.h"
#include "mesh/faces.h"
#include "platform/error.h"

namespace rastr {
namespace {

using Contour = std::vector<Vec2>;

std::vector<uint32_t> add_contours(Mesh& mesh, const std::vector<Contour>& contours) {
  for (const Contour& contour : contours) {
    for (const Vec2 point : contour) mesh.positions.emplace_back(point, 0);
  }
  std::vector<uint32_t> indices(mesh.positions.size());
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

Mesh filled(const std::vector<Contour>& contours) {
  Mesh mesh;
  std::vector<uint32_t> sizes;
  sizes.reserve(contours.size());
  for (const Contour& contour : contours) sizes.push_back(contour.size());
  append_polygon(mesh, add_contours(mesh, contours), sizes);
  return mesh;
}

Mesh face_of(const Contour& contour) {
  Mesh mesh;
  append_face(mesh, add_contours(mesh, {contour}));
  return mesh;
}

double signed_area(const Mesh& mesh) {
  double area = 0;
  for (size_t face = 0; face < mesh.primitive_count(); ++face) area += area_normal(mesh, face).z / 2;
  return area;
}

double unsigned_area(const Mesh& mesh) {
  double area = 0;
  for (size_t face = 0; face < mesh.primitive_count(); ++face)
    area += glm::length(area_normal(mesh, face)) / 2;
  return area;
}

// The even-odd rule, by counting the edges to the right of the point.
bool encloses(const Contour& contour, double x, double y) {
  bool inside = false;
  for (size_t i = 0; i < contour.size(); ++i) {
    const Vec2 a = contour[i];
    const Vec2 b = contour[(i + 1) % contour.size()];
    if ((a.y > y) != (b.y > y) && x < a.x + (y - a.y) * (b.x - a.x) / (b.y - a.y)) inside = !inside;
  }
  return inside;
}

// Each edge has one triangle if it is on the outline, and else two that run opposite ways.
void expect_no_cracks(const Mesh& mesh) {
  std::map<std::pair<uint32_t, uint32_t>, int> inner;
  for (size_t corner = 0; corner < mesh.indices.size(); ++corner) {
    if (mesh.edge_flags.empty() || (mesh.edge_flags[corner / 3] >> corner % 3 & 1) != 0) continue;
    const uint32_t a = mesh.indices[corner];
    const uint32_t b = mesh.indices[next_corner(corner)];
    inner[std::minmax(a, b)] += a < b ? 1 : -1;
  }
  for (const auto& [edge, balance] : inner) ASSERT_EQ(balance, 0) << edge.first << "-" << edge.second;
}

void expect_even_odd(const Contour& contour, std::mt19937& random) {
  const Mesh mesh = filled({contour});
  expect_no_cracks(mesh);
  EXPECT_NEAR(std::abs(signed_area(mesh)), unsigned_area(mesh), 1e-4);
  std::vector<Contour> triangles(mesh.primitive_count());
  for (size_t i = 0; i < mesh.indices.size(); ++i)
    triangles[i / 3].emplace_back(mesh.positions[mesh.indices[i]]);
  int wrong = 0;
  for (int i = 0; i < 30; ++i) {
    const double x = static_cast<double>(random()) * 0x1p-31 - 1;
    const double y = static_cast<double>(random()) * 0x1p-31 - 1;
    int covers = 0;
    for (const Contour& triangle : triangles) covers += encloses(triangle, x, y) ? 1 : 0;
    wrong += covers != (encloses(contour, x, y) ? 1 : 0) ? 1 : 0;
  }
  EXPECT_EQ(wrong, 0);
}

Contour star(size_t corners, size_t step, float inner_radius) {
  Contour contour;
  for (size_t i = 0; i < corners; ++i) {
    const double angle = 2 * M_PI * static_cast<double>(i * step % corners) / static_cast<double>(corners);
    contour.push_back(Vec2(std::cos(angle), std::sin(angle)) * (i % 2 == 0 ? 1 : inner_radius));
  }
  return contour;
}

TEST(Polygon, AnLKeepsItsVerticesAndItsWindingFromEveryStart) {
  Contour outline{{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}};
  for (int i = 0; i < 12; ++i) {
    const Mesh mesh = face_of(outline);
    EXPECT_EQ(mesh.primitive_count(), 4);
    EXPECT_EQ(mesh.positions.size(), 6);
    EXPECT_EQ(signed_area(mesh), i < 6 ? 3 : -3);
    EXPECT_EQ(unsigned_area(mesh), 3);
    expect_no_cracks(mesh);
    std::rotate(outline.begin(), outline.begin() + 1, outline.end());
    if (i == 5) std::reverse(outline.begin(), outline.end());
  }
}

TEST(Polygon, ADartTakesItsInnerDiagonal) {
  EXPECT_EQ(unsigned_area(face_of({{0, 0}, {1, 1}, {2, 0}, {1, 2}})), 1);
  EXPECT_EQ(unsigned_area(face_of({{1, 1}, {2, 0}, {1, 2}, {0, 0}})), 1);
}

TEST(Polygon, CornersInALineGiveNoEmptyTriangle) {
  Mesh mesh = face_of({{0, 0}, {1, 0}, {2, 0}, {2, 1}, {2, 2}, {1, 2}, {0, 2}, {0, 1}});
  EXPECT_EQ(finish_mesh(mesh, {.repair = true}), 0);
  EXPECT_EQ(mesh.primitive_count(), 6);
}

TEST(Polygon, HolesAndKeyholesStayOpen) {
  const Mesh holed = filled({{{0, 0}, {3, 0}, {3, 3}, {0, 3}}, {{1, 1}, {2, 1}, {2, 2}, {1, 2}}});
  const Mesh keyhole =
      face_of({{0, 0}, {3, 0}, {3, 3}, {0, 3}, {0, 0}, {1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1}});
  for (const Mesh* mesh : {&holed, &keyhole}) {
    EXPECT_EQ(signed_area(*mesh), 8);
    int outline_edges = 0;
    for (const uint8_t flags : mesh->edge_flags) outline_edges += std::popcount(flags);
    EXPECT_EQ(outline_edges, 8);
  }
}

TEST(Polygon, ACrossingTakesItsValuesFromBothEdges) {
  Mesh mesh;
  mesh.positions = {{0, 5, 0}, {4, 5, 4}, {4, 5, 0}, {0, 5, 4}};
  mesh.uvs = {{0, 0}, {1, 1}, {1, 0}, {0, 1}};
  mesh.colors = {{1, 0, 0, 1}, {1, 0, 0, 1}, {0, 0, 1, 1}, {0, 0, 1, 1}};
  append_primitives(mesh, Topology::polygon, std::array<uint32_t, 4>{0, 1, 2, 3});
  ASSERT_EQ(mesh.positions.size(), 5);
  EXPECT_EQ(mesh.positions[4], Vec3(2, 5, 2));
  EXPECT_EQ(mesh.uvs[4], Vec2(0.5, 0.5));
  EXPECT_EQ(mesh.colors[4], Color(0.5, 0, 0.5, 1));
  EXPECT_EQ(unsigned_area(mesh), 8);
}

TEST(Polygon, RandomOutlinesAreFilledEvenOdd) {
  std::mt19937 random(1);
  // Coarse lattices are full of repeated corners, shared lines and triple crossings; turned, of near misses.
  for (int round = 0; round < 900 && !HasFailure(); ++round) {
    const unsigned lattice = std::array{3U, 4U, 7U, 1000U}[round % 4];
    const double angle = std::array{0.0, 0.3, 1e-7}[round % 3];
    Contour contour(3 + random() % 24);
    for (Vec2& point : contour) {
      const double x = 1.4 * static_cast<double>(random() % lattice) / lattice - 0.7;
      const double y = 1.4 * static_cast<double>(random() % lattice) / lattice - 0.7;
      point = Vec2(x * std::cos(angle) - y * std::sin(angle), x * std::sin(angle) + y * std::cos(angle));
    }
    SCOPED_TRACE(round);
    expect_even_odd(contour, random);
  }
  for (const size_t corners : {5, 12, 31, 60})
    expect_even_odd(star(corners, corners / 2 - 1 + corners % 2, 1), random);
}

TEST(Polygon, AFaceOfAHundredThousandCorners) {
  const Mesh mesh = face_of(star(100'000, 1, 0.5F));
  EXPECT_EQ(mesh.primitive_count(), 99'998);
  EXPECT_EQ(mesh.positions.size(), 100'000);
  EXPECT_NEAR(unsigned_area(mesh), M_PI / 2, 1e-3);
}

TEST(Polygon, QuadraticCrossingsAreBounded) {
  const Contour tangle = star(4001, 2000, 1);
  EXPECT_THROW(filled({tangle}), Error);
  EXPECT_EQ(face_of(tangle).primitive_count(), 3999);
}

TEST(Polygon, ACornerThatIsNotFiniteDropsItWhole) {
  Mesh mesh = filled({{{0, 0}, {1, 0}, {1, 1}, {NAN, 2}, {0, 1}}});
  EXPECT_EQ(finish_mesh(mesh, {}), 1);
  EXPECT_TRUE(mesh.indices.empty());
}

TEST(Polygon, CornersMayLieAtInfinity) {
  Mesh mesh;
  mesh.positions = {{-1, 0, 0}, {1, 0, 0}, {1, 0, -1}, {-1, 0, -1}};
  mesh.w = {1, 1, 0, 0};
  append_primitives(mesh, Topology::polygon, std::array<uint32_t, 4>{0, 1, 2, 3});
  finish_mesh(mesh, {});
  EXPECT_EQ(mesh.primitive_count(), 2);
  for (const Vec3 normal : mesh.normals) EXPECT_EQ(normal, Vec3(0, 1, 0));
  EXPECT_EQ(mesh.bounds.size(), DVec3(2, 0, 0));
}

}  // namespace
}  // namespace rastr
