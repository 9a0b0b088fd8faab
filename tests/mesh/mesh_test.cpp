#include <gmock/gmock.h>

#include <array>
#include <cmath>
#include <random>

#include "mesh/build.h"
#include "mesh/edges.h"
#include "mesh/faces.h"
#include "mesh/shapes.h"
#include "mesh/vertices.h"
#include "platform/parallel.h"

namespace rastr {
namespace {

using ::testing::ElementsAre;

// The bare triangles of a shape, each with vertices of its own.
Mesh soup_of(Shape shape, int segments = 32, float scale = 1) {
  const Mesh whole = make_shape(shape, segments);
  Mesh soup;
  for (const uint32_t vertex : whole.indices) {
    soup.indices.push_back(soup.positions.size());
    soup.positions.push_back(whole.positions[vertex] * scale);
  }
  return soup;
}

// Two triangles of areas 1 and 3 on the edge from 0 to 1, the second turned down by `degrees`.
Mesh hinge(double degrees) {
  Mesh mesh;
  const double angle = degrees * M_PI / 180;
  mesh.positions = {{0, 0, 0}, {0, 2, 0}, {-1, 0, 0}, {3 * std::cos(angle), 0, -3 * std::sin(angle)}};
  mesh.indices = {0, 1, 2, 1, 0, 3};
  return mesh;
}

double volume(const Mesh& mesh) {
  double total = 0;
  for (size_t face = 0; face < mesh.primitive_count(); ++face) {
    total += glm::dot(area_normal(mesh, face), DVec3(mesh.positions[mesh.indices[3 * face]])) / 6;
  }
  return total;
}

// The least cosine between a normal and the direction from the origin to its vertex.
double min_radial_cosine(const Mesh& mesh) {
  double least = 1;
  for (size_t i = 0; i < mesh.positions.size(); ++i) {
    least = std::min(least, glm::dot(DVec3(mesh.normals[i]), glm::normalize(DVec3(mesh.positions[i]))));
  }
  return least;
}

double min_face_cosine(const Mesh& mesh) {
  double least = 1;
  for (size_t i = 0; i < mesh.indices.size(); ++i) {
    least = std::min(least,
                     glm::dot(DVec3(mesh.normals[mesh.indices[i]]), unit_or_zero(area_normal(mesh, i / 3))));
  }
  return least;
}

Buffer<uint32_t> expanded(Topology topology) {
  Mesh mesh;
  append_primitives(mesh, topology, std::array<uint32_t, 5>{0, 1, 2, 3, 4});
  return mesh.indices;
}

TEST(Topology, FollowsOpenGl) {
  EXPECT_THAT(expanded(Topology::lines), ElementsAre(0, 1, 2, 3));
  EXPECT_THAT(expanded(Topology::line_strip), ElementsAre(0, 1, 1, 2, 2, 3, 3, 4));
  EXPECT_THAT(expanded(Topology::line_loop), ElementsAre(0, 1, 1, 2, 2, 3, 3, 4, 4, 0));
  EXPECT_THAT(expanded(Topology::triangles), ElementsAre(0, 1, 2));
  EXPECT_THAT(expanded(Topology::triangle_strip), ElementsAre(0, 1, 2, 2, 1, 3, 2, 3, 4));
  EXPECT_THAT(expanded(Topology::triangle_fan), ElementsAre(0, 1, 2, 0, 2, 3, 0, 3, 4));
}

TEST(Shapes, AreClosedAndFaceOutward) {
  const std::array<std::pair<Shape, double>, 5> volumes{
      {{Shape::box, 1},
       {Shape::sphere, M_PI / 6},
       {Shape::cylinder, M_PI / 4},
       {Shape::cone, M_PI / 12},
       {Shape::torus, 2 * M_PI * M_PI * 0.35 * 0.15 * 0.15}}};
  for (const auto& [shape, expected] : volumes) {
    const Mesh mesh = make_shape(shape);
    EXPECT_NEAR(volume(mesh), expected, expected / 100);
    EXPECT_GT(min_face_cosine(mesh), 0.99);
    EXPECT_EQ(feature_edges(mesh, 180).primitive_count(), 0);
    EXPECT_EQ(mesh.bounds.max, DVec3(0.5, shape == Shape::torus ? 0.15F : 0.5, 0.5));
    EXPECT_EQ(mesh.bounds.min, -mesh.bounds.max);
  }
}

TEST(Shapes, TexturesStandUpright) {
  const Mesh plane = make_shape(Shape::plane);
  for (size_t i = 0; i < plane.positions.size(); ++i) {
    EXPECT_EQ(plane.uvs[i], Vec2(0.5F + plane.positions[i].x, 0.5F - plane.positions[i].z));
    EXPECT_EQ(plane.normals[i], Vec3(0, 1, 0));
  }
  const Mesh box = make_shape(Shape::box);
  for (size_t i = 0; i < box.positions.size(); ++i) {
    if (box.normals[i].y != 0) continue;
    const Vec3 right = glm::cross(Vec3(0, 1, 0), box.normals[i]);
    EXPECT_EQ(box.uvs[i], Vec2(0.5F + glm::dot(right, box.positions[i]), 0.5F + box.positions[i].y));
  }
}

TEST(Normals, AreWeightedByAreaAndSplitBeyondTheCreaseAngle) {
  for (const auto& [fold, crease] : {std::pair{39.0, 40.0}, {40.0, 40.0}, {150.0, 180.0}}) {
    Mesh mesh = hinge(fold);
    const DVec3 mean = glm::normalize(area_normal(mesh, 0) + area_normal(mesh, 1));
    finish_mesh(mesh, {crease});
    ASSERT_EQ(mesh.positions.size(), 4);
    EXPECT_NEAR(glm::distance(DVec3(mesh.normals[0]), mean), 0, 1e-6);
  }
  Mesh sharp = hinge(41);
  finish_mesh(sharp, {});
  EXPECT_EQ(sharp.positions.size(), 6);
  EXPECT_NEAR(min_face_cosine(sharp), 1, 1e-6);
}

TEST(Normals, OnlyAFileIsJoinedByPosition) {
  Mesh as_written = soup_of(Shape::sphere);
  finish_mesh(as_written, {});
  EXPECT_NEAR(min_face_cosine(as_written), 1, 1e-6);
  for (const float scale : {1e-30F, 1e-6F, 1.0F, 1e9F, 1e30F}) {
    Mesh file = soup_of(Shape::sphere, 32, scale);
    EXPECT_EQ(finish_mesh(file, {.repair = true}), 0);
    EXPECT_GT(min_radial_cosine(file), 0.998) << scale;
    EXPECT_LT(min_face_cosine(file), 0.999) << scale;
  }
}

TEST(Normals, ACylinderHasSharpRimsAndNoTwist) {
  Mesh mesh = soup_of(Shape::cylinder, 12);
  finish_mesh(mesh, {.repair = true});
  const Mesh exact = make_shape(Shape::cylinder, 12);
  for (size_t i = 0; i < mesh.indices.size(); ++i) {
    EXPECT_NEAR(glm::distance(mesh.normals[mesh.indices[i]], exact.normals[exact.indices[i]]), 0, 1e-4);
  }
}

TEST(Normals, ASliverOfAFlatFaceIsNotBentByTheFilletBesideIt) {
  Mesh mesh;
  mesh.positions = {{0, 0, 0}, {0.01, 0, 0}, {0.02, 0, 0}, {100, 0, 0}, {0, 100, 0}, {0.01, -3, -1}};
  mesh.indices = {0, 1, 4, 1, 2, 4, 2, 3, 4, 1, 0, 5, 2, 1, 5, 3, 2, 5};
  finish_mesh(mesh, {.repair = true});
  for (size_t corner = 0; corner < 9; ++corner) EXPECT_GT(mesh.normals[mesh.indices[corner]].z, 0.9999);
}

TEST(Normals, TheTipOfAConeOfAHundredThousandFacesIsSplit) {
  Mesh mesh = soup_of(Shape::cone, 100'000);
  finish_mesh(mesh, {.repair = true});
  EXPECT_GT(min_face_cosine(mesh), 0.999);
}

TEST(Normals, BothSidesOfASheetKeepTheirOwn) {
  for (const double crease : {40, 180}) {
    Mesh mesh = hinge(10);
    mesh.indices.insert(mesh.indices.end(), {1, 0, 2, 0, 1, 3});
    finish_mesh(mesh, {crease, true});
    EXPECT_GT(min_face_cosine(mesh), 0.98);
  }
}

TEST(Normals, DoNotDependOnTheThreadCount) {
  std::array<Mesh, 2> meshes;
  for (const int threads : {1, 3}) {
    set_thread_count(threads);
    Mesh& mesh = meshes[threads / 2] = soup_of(Shape::torus, 100);
    for (Vec3& position : mesh.positions) position = glm::round(position * 100.0F);
    finish_mesh(mesh, {.repair = true});
  }
  EXPECT_TRUE(meshes[0].indices == meshes[1].indices && meshes[0].normals == meshes[1].normals);
}

TEST(Repair, MixedWindingIsTurnedOutward) {
  for (const double crease : {40, 180}) {
    Mesh mesh = soup_of(Shape::sphere);
    for (size_t face = 0; face < mesh.primitive_count(); ++face) {
      if (face % 3 != 1) flip_face(mesh, face);
    }
    finish_mesh(mesh, {crease, true});
    EXPECT_GT(min_radial_cosine(mesh), 0.998);
    EXPECT_GT(min_face_cosine(mesh), 0.98);
  }
}

TEST(Repair, GivenNormalsEndUpAgreeingWithTheWinding) {
  const std::array<void (*)(Mesh&, size_t), 5> faults{[](Mesh& mesh, size_t i) { mesh.normals[i] *= -1; },
                                                      [](Mesh& mesh, size_t i) { mesh.normals[i] *= 0; },
                                                      [](Mesh& mesh, size_t i) { mesh.normals[i].x = NAN; },
                                                      [](Mesh& mesh, size_t i) { mesh.normals[i] *= 1e30; },
                                                      [](Mesh& mesh, size_t i) { flip_face(mesh, i); }};
  for (const auto fault : faults) {
    for (const size_t step : {1, 2, 7}) {
      Mesh mesh = make_shape(Shape::sphere, 32);
      for (size_t i = 0; i < mesh.positions.size(); i += step) fault(mesh, i);
      finish_mesh(mesh, {.repair = true});
      EXPECT_GT(min_radial_cosine(mesh), 0.998);
      EXPECT_GT(min_face_cosine(mesh), 0.98);
      for (const Vec3 normal : mesh.normals) ASSERT_NEAR(glm::length(normal), 1, 1e-6);
    }
  }
}

TEST(Repair, BrokenFacesAreDroppedWithTheirTagsAndVertices) {
  Mesh mesh;
  mesh.positions = {{NAN, 0, 0}, {0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {2, 0, 0}, {0, INFINITY, 0}};
  mesh.indices = {0, 1, 2, 1, 1, 2, 1, 2, 3, 1, 2, 4, 1, 2, 5};
  Mesh as_written = mesh;
  EXPECT_EQ(finish_mesh(as_written, {}), 2);
  Buffer<uint32_t> tags{10, 11, 12, 13, 14};
  EXPECT_EQ(finish_mesh(mesh, {.repair = true, .tags = &tags}), 4);
  EXPECT_THAT(tags, ElementsAre(12));
  EXPECT_THAT(mesh.indices, ElementsAre(0, 1, 2));
  EXPECT_EQ(mesh.bounds.max, DVec3(1, 1, 0));
}

Mesh finished_cloud(size_t count, bool on_a_sphere) {
  std::mt19937 random(1);
  std::normal_distribution<float> normal;
  Mesh mesh;
  mesh.primitive = Primitive::points;
  for (uint32_t i = 0; i < count; ++i) {
    const Vec3 point{normal(random), normal(random), normal(random) + 1.5F};  // denser at one pole
    mesh.positions.push_back(on_a_sphere ? glm::normalize(point) : point);
    mesh.indices.push_back(i);
  }
  finish_mesh(mesh, {.repair = true});
  return mesh;
}

TEST(PointNormals, AreThoseOfTheSampledSurface) {
  const Mesh sphere = finished_cloud(20'000, true);
  ASSERT_TRUE(sphere.normals_unoriented);
  size_t near = 0;
  for (size_t i = 0; i < sphere.positions.size(); ++i) {
    near += std::abs(glm::dot(sphere.normals[i], sphere.positions[i])) > 0.99 ? 1 : 0;
  }
  EXPECT_GT(near, 19'800);
  EXPECT_TRUE(finished_cloud(50, true).normals.empty());
  EXPECT_TRUE(finished_cloud(5000, false).normals.empty());
}

TEST(Edges, AreFoundAcrossSeams) {
  EXPECT_EQ(feature_edges(make_shape(Shape::box), 40).primitive_count(), 12);
  EXPECT_EQ(feature_edges(make_shape(Shape::plane), 40).primitive_count(), 4);
  EXPECT_EQ(feature_edges(make_shape(Shape::cylinder, 16), 40).primitive_count(), 32);
  EXPECT_EQ(feature_edges(make_shape(Shape::sphere), 40).primitive_count(), 0);
  EXPECT_EQ(wire_edges(make_shape(Shape::box)).primitive_count(), 12);
  EXPECT_EQ(wire_edges(soup_of(Shape::box)).primitive_count(), 18);
}

TEST(Vertices, SplittingKeepsOnlyThoseInUse) {
  const Mesh box = make_shape(Shape::box);
  const std::vector<Mesh> pieces = split_mesh(box, std::array<uint32_t, 12>{1, 1}, 2);
  EXPECT_EQ(pieces[0].positions.size(), 20);
  EXPECT_EQ(pieces[1].positions.size(), 4);
  EXPECT_EQ(pieces[1].bounds.min, DVec3(-0.5, -0.5, 0.5));
}

}  // namespace
}  // namespace rastr
