#include "render/data/screen.h"
#include "render/simd/entry_points.h"
#include "render/simd/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

struct WindowPoint {
  Float x, y, z, w;
};

// Asks for "not inside", so that a NaN is outside everything.
HWY_INLINE Int bit_unless(Mask inside, int bit) {
  return where(!inside, splat_int(1 << bit));
}

HWY_INLINE Int outside_sides(const WindowPoint& p, const Vec4& sides, int first_bit) {
  return bit_unless(at_most(p.w * sides[0], p.x), first_bit) |
         bit_unless(at_most(p.x, p.w * sides[1]), first_bit + 1) |
         bit_unless(at_most(p.w * sides[2], p.y), first_bit + 2) |
         bit_unless(at_most(p.y, p.w * sides[3]), first_bit + 3);
}

HWY_INLINE Int outside_planes(const VertexJob& job, const WindowPoint& p, const Float3& position, Float w) {
  // A direction (w = 0) ahead of a parallel camera is past the near plane; the far one cuts it off.
  const Mask past_near = at_most(splat(0), p.z) & is_positive(max(p.z, p.w));
  Int bits = outside_sides(p, job.viewport, 0) | outside_sides(p, job.guard, outside::guard_bit) |
             bit_unless(past_near, outside::near_bit) | bit_unless(at_most(p.z, p.w), outside::far_bit);
  int bit = outside::user_bit;
  for (const Vec4& plane : job.draw->clip_planes) {
    bits = bits | bit_unless(at_most(splat(0), dot(position, splat(Vec3(plane))) + w * plane.w), bit++);
  }
  return bits;
}

HWY_INLINE Int snap(Float pixels, float low, float high) {
  return truncate(round(clamp(pixels, low, high) * subpixels));
}

}  // namespace

void transform_vertices(const VertexJob& job, size_t begin, size_t end) {
  const Mesh& mesh = *job.draw->mesh;
  const Mat4 matrix = job.draw->window_from_mesh;
  const Vec4 guard = job.guard;
  const bool inverse_w_as_depth = job.draw->depth.from_inverse_w;
  for (size_t i = begin; i < end; i += lanes) {
    // Three vectors would run past the buffer's slack at its end.
    Vec3 tail[lanes];
    const Vec3* from = &mesh.positions[i];
    if (i + lanes > end) {
      std::fill(std::copy(from, from + (end - i), tail), tail + lanes, Vec3(0));
      from = tail;
    }
    Float3 position;
    hn::LoadInterleaved3(float_tag, reinterpret_cast<const float*>(from), position.x, position.y, position.z);
    const Float w = mesh.w.empty() ? splat(1) : load(&mesh.w[i]);

    const WindowPoint p{row_times_point(matrix, 0, position, w), row_times_point(matrix, 1, position, w),
                        row_times_point(matrix, 2, position, w), row_times_point(matrix, 3, position, w)};
    const Float inverse_w = 1.0F / p.w;
    const Float z = inverse_w_as_depth ? inverse_w : min(p.z * inverse_w, splat(1));
    hn::StoreInterleaved4(snap(p.x * inverse_w, guard[0], guard[1]),
                          snap(p.y * inverse_w, guard[2], guard[3]), as_int(z),
                          job.all_inside ? splat_int(0) : outside_planes(job, p, position, w), int_tag,
                          reinterpret_cast<int32_t*>(job.vertices + i));
  }
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
