#include "render/camera/subject.h"

#include <gtest/gtest.h>

#include <random>

#include "mesh/vertices.h"

namespace rastr {
namespace {

// Points of a patch lie within a float's rounding of its plane, so only doubles can tell which is furthest.
TEST(Subject, ReachesExactlyAsFarAsItsFurthestVertex) {
  std::mt19937 random(1);
  const auto random_vector = [&] {
    DVec3 vector;
    for (int axis = 0; axis < 3; ++axis) vector[axis] = static_cast<double>(random() % 200'001) / 1e5 - 1;
    return vector;
  };
  for (const double scale : {1e-35, 1e-3, 1.0, 1e6, 1e37}) {
    const DVec3 normal = random_vector();
    Mesh mesh;
    for (size_t count = 20'000 + random() % 16; count > 0; --count)
      mesh.positions.emplace_back((normal + glm::cross(normal, random_vector())) * scale);
    mesh.bounds = vertex_bounds(mesh);
    const Items items{{.mesh = &mesh}};
    Subject subject;
    subject.add(items);
    for (const DVec3 direction : {normal, -normal, random_vector(), random_vector() * 1e5}) {
      double expected = -std::numeric_limits<double>::infinity();
      for (const Vec3 position : mesh.positions)
        expected = std::max(expected, glm::dot(direction, DVec3(position)));
      EXPECT_EQ(subject.reach(direction, DVec3(0)), expected) << scale;
    }
  }
}

}  // namespace
}  // namespace rastr
