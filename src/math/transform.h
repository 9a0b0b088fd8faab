#pragma once

#include "math/vectors.h"

namespace rastr {

DMat4 translation(DVec3 offset);
DMat4 scaling(DVec3 factors);
// Counter-clockwise seen from the axis' tip. The axis need not be of unit length, but is not zero.
DMat4 rotation(DVec3 axis, double degrees, DVec3 pivot = DVec3(0));

// For matrices whose last row is (0, 0, 0, 1).
inline DVec3 transform_point(const DMat4& matrix, DVec3 point) {
  return DVec3(matrix * DVec4(point, 1));
}

double frobenius_norm(const DMat3& m);

// Acts on normals as `matrix` acts on points, up to a positive factor. It exists for a flattening matrix too.
DMat3 normal_matrix(const DMat3& matrix);

}  // namespace rastr
