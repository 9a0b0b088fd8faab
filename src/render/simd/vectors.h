#pragma once

#include "math/vectors.h"
#include "render/simd/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// A 3-vector in each lane.
struct Float3 {
  Float x, y, z;
};

HWY_INLINE Float3 splat(const Vec3& v) {
  return {splat(v.x), splat(v.y), splat(v.z)};
}
HWY_INLINE Float3 operator+(const Float3& a, const Float3& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
HWY_INLINE Float3 operator-(const Float3& a, const Float3& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
HWY_INLINE Float3 operator*(const Float3& a, const Float3& b) {
  return {a.x * b.x, a.y * b.y, a.z * b.z};
}
HWY_INLINE Float3 operator*(const Float3& a, Float b) {
  return {a.x * b, a.y * b, a.z * b};
}
HWY_INLINE Float3 all_three(Float value) {
  return {value, value, value};
}
HWY_INLINE Float3 mix(const Float3& a, const Float3& b, Float share) {
  return a + (b - a) * share;
}
HWY_INLINE Float largest_of(const Float3& a) {
  return max(max(a.x, a.y), a.z);
}
HWY_INLINE Float smallest_of(const Float3& a) {
  return min(min(a.x, a.y), a.z);
}
// Applies a function to each of the three.
template <class Function>
HWY_INLINE Float3 each_of(const Float3& a, const Function& function) {
  return {function(a.x), function(a.y), function(a.z)};
}

HWY_INLINE Float dot(const Float3& a, const Float3& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

HWY_INLINE Float3 cross(const Float3& a, const Float3& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

HWY_INLINE Float3 select(Mask mask, const Float3& yes, const Float3& no) {
  return {select(mask, yes.x, no.x), select(mask, yes.y, no.y), select(mask, yes.z, no.z)};
}

HWY_INLINE Float3 saturate(const Float3& a) {
  return {saturate(a.x), saturate(a.y), saturate(a.z)};
}

// 1 / sqrt(squared), kept finite so that a zero vector stays zero.
HWY_INLINE Float inverse_length(Float squared) {
  return 1.0F / sqrt(max(squared, splat(1e-36F)));
}
HWY_INLINE Float3 normalize(const Float3& a) {
  return a * inverse_length(dot(a, a));
}

// One row of matrix * (v, 0).
template <class Matrix>
HWY_INLINE Float row_times_vector(const Matrix& matrix, int row, const Float3& v) {
  return v.x * matrix[0][row] + v.y * matrix[1][row] + v.z * matrix[2][row];
}

// One row of matrix * (point, 1).
HWY_INLINE Float row_times_point(const Mat4& matrix, int row, const Float3& point) {
  return row_times_vector(matrix, row, point) + matrix[3][row];
}

HWY_INLINE Float row_times_point(const Mat4& matrix, int row, const Float3& point, Float w) {
  return row_times_vector(matrix, row, point) + w * matrix[3][row];
}

template <class Matrix>
HWY_INLINE Float3 transform_vector(const Matrix& matrix, const Float3& v) {
  return {row_times_vector(matrix, 0, v), row_times_vector(matrix, 1, v), row_times_vector(matrix, 2, v)};
}

HWY_INLINE Float3 transform_point(const Mat4& matrix, const Float3& point) {
  return {row_times_point(matrix, 0, point), row_times_point(matrix, 1, point),
          row_times_point(matrix, 2, point)};
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
