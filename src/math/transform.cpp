#include "math/transform.h"

#include <algorithm>
#include <cmath>

#include "math/elementary.h"

namespace rastr {
namespace {

DMat3 with_largest_entry_one(const DMat3& matrix) {
  const DVec3 rows = glm::max(glm::abs(matrix[0]), glm::max(glm::abs(matrix[1]), glm::abs(matrix[2])));
  const double largest = std::max({rows.x, rows.y, rows.z});
  return largest > 0 ? matrix / largest : matrix;
}

}  // namespace

DMat4 translation(DVec3 offset) {
  DMat4 matrix(1);
  matrix[3] = DVec4(offset, 1);
  return matrix;
}

DMat4 scaling(DVec3 factors) {
  DMat4 matrix(1);
  for (int i = 0; i < 3; ++i) matrix[i][i] = factors[i];
  return matrix;
}

DMat4 rotation(DVec3 axis, double degrees, DVec3 pivot) {
  const DVec3 unit = axis / glm::length(axis);
  const double sine = sin_degrees(degrees);
  const double cosine = cos_degrees(degrees);
  DMat4 turn(1);
  for (int i = 0; i < 3; ++i) {  // Rodrigues' formula on each basis vector
    const DVec3 basis(turn[i]);
    turn[i] = DVec4(basis * cosine + glm::cross(unit, basis) * sine + unit * (unit[i] * (1 - cosine)), 0);
  }
  return translation(pivot) * turn * translation(-pivot);
}

double frobenius_norm(const DMat3& m) {
  return std::sqrt(glm::dot(m[0], m[0]) + glm::dot(m[1], m[1]) + glm::dot(m[2], m[2]));
}

// The cofactors are the inverse transpose times the determinant.
DMat3 normal_matrix(const DMat3& matrix) {
  const DMat3 m = with_largest_entry_one(matrix);
  const DMat3 cofactors(glm::cross(m[1], m[2]), glm::cross(m[2], m[0]), glm::cross(m[0], m[1]));
  return with_largest_entry_one(glm::dot(m[0], cofactors[0]) < 0 ? -cofactors : cofactors);
}

}  // namespace rastr
