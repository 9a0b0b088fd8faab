#include <gtest/gtest.h>

#include <cmath>

#include "math/color.h"
#include "math/elementary.h"
#include "math/transform.h"

namespace rastr {
namespace {

TEST(Elementary, AgreesWithLibm) {
  for (int step = -2000; step <= 2000; ++step) {
    const double degrees = step * 0.37;
    const double radians = degrees * pi / 180;
    EXPECT_NEAR(sin_degrees(degrees), std::sin(radians), 1e-14);
    EXPECT_NEAR(cos_degrees(degrees), std::cos(radians), 1e-14);
    EXPECT_NEAR(atan2_degrees(std::sin(radians), std::cos(radians)), std::remainder(degrees, 360), 1e-11);
    const double base = std::abs(degrees) + 1e-3;
    EXPECT_NEAR(portable_pow(base, 2.4) / std::pow(base, 2.4), 1, 1e-13);
  }
}

TEST(Elementary, RightAnglesAreExact) {
  EXPECT_EQ(cos_degrees(90), 0);
  EXPECT_EQ(sin_degrees(-270), 1);
  EXPECT_EQ(cos_degrees(540), -1);
}

TEST(Color, MiddleGreyHasItsPublishedValues) {
  EXPECT_NEAR(linear_from_srgb(0.5F), 0.214041, 1e-6);
  EXPECT_NEAR(srgb_from_linear(0.5F), 0.735357, 1e-6);
}

TEST(Transform, TurnsAndThenMovesAWorkedPoint) {
  const DVec3 point = transform_point(translation({0.1, -0.2, 0.5}) * rotation({0, 0, 1}, 90), {0.5, 0.5, 0});
  EXPECT_LT(glm::distance(point, DVec3(-0.4, 0.3, 0.5)), 1e-15);
}

TEST(Transform, ARotationKeepsItsPivot) {
  EXPECT_LT(glm::distance(transform_point(rotation({1, 2, 3}, 71, {4, 5, 6}), {4, 5, 6}), DVec3(4, 5, 6)),
            1e-14);
}

TEST(Transform, NormalsStaySquareToTheSurfaceAndOutsideAMirror) {
  const DMat3 matrix(rotation({1, 1, 0}, 30) * scaling({-2, 3, 0.5}));
  const DVec3 normal = normal_matrix(matrix) * DVec3(1, 1, 0);
  EXPECT_NEAR(glm::dot(normal, matrix * DVec3(1, -1, 7)), 0, 1e-14);
  EXPECT_GT(glm::dot(normal, matrix * DVec3(1, 1, 0)), 0);
}

}  // namespace
}  // namespace rastr
