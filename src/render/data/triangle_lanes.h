#pragma once

// The set-up of small triangles, one in each lane. It gives the same numbers as triangle.h and
// screen.h do for one triangle of any size.

#include "render/data/screen.h"
#include "render/simd/quads.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// An edge function, for positions from the triangle's first corner.
struct Edges {
  Int per_x, per_y, at_origin;

  HWY_INLINE Int at(Int dx, Int dy) const { return at_origin + per_x * dx + per_y * dy; }
};

struct DepthPlanes {
  Float z, per_x, per_y;
};

// A corner's first three words are its x, y and z.
struct Triangles {
  Quads p, q, r;

  HWY_INLINE Int min_x() const { return min(min(p.a, q.a), r.a); }
  HWY_INLINE Int max_x() const { return max(max(p.a, q.a), r.a); }
  HWY_INLINE Int min_y() const { return min(min(p.b, q.b), r.b); }
  HWY_INLINE Int max_y() const { return max(max(p.b, q.b), r.b); }
  HWY_INLINE Int extent() const { return max(max_x() - min_x(), max_y() - min_y()); }
  // Twice the signed area. The products can overflow unless extent() is under small_extent.
  HWY_INLINE Int doubled_area() const { return (q.a - p.a) * (r.b - p.b) - (r.a - p.a) * (q.b - p.b); }

  HWY_INLINE Triangles turned_over(Mask which) const {
    const auto pick = [&](const Quads& yes, const Quads& no) HWY_ATTR {
      return Quads{select(which, yes.a, no.a), select(which, yes.b, no.b), select(which, yes.c, no.c), no.d};
    };
    return {p, pick(r, q), pick(q, r)};
  }

  HWY_INLINE Edges edge(const Quads& from, const Quads& to) const {
    const Int per_x = from.b - to.b;
    const Int per_y = to.a - from.a;
    const Mask exclusive = is_negative(select(is_zero(per_x), per_y, per_x));
    return {per_x, per_y, per_x * (p.a - from.a) + per_y * (p.b - from.b) + to_int(exclusive)};
  }

  HWY_INLINE DepthPlanes depth_planes() const {
    const Float inverse_area = 1.0F / to_float(doubled_area());
    const Float z1 = as_float(q.c) - as_float(p.c);
    const Float z2 = as_float(r.c) - as_float(p.c);
    return {as_float(p.c), (z1 * to_float(r.b - p.b) - z2 * to_float(q.b - p.b)) * inverse_area,
            (z2 * to_float(q.a - p.a) - z1 * to_float(r.a - p.a)) * inverse_area};
  }
};

// The first pixel whose sample at `offset` lies at or after `position`.
HWY_INLINE Int first_pixel(Int position, int offset, int least) {
  return max(shift_right<subpixel_bits>(position + (subpixels - 1 - offset)), splat_int(least));
}

// A width or height under 1 is an empty box.
struct PixelBoxes {
  Int x, y, width, height;
};

// Gives the pixels of a rectangle that may have a sample inside each triangle.
class PixelBoxRule {
 public:
  PixelBoxRule(const SampleGrid& grid, const Rect& within)
      : to_first_(splat_int(subpixels - 1 - grid.max_offset())),
        to_end_(splat_int(subpixels - grid.min_offset())),
        left_(splat_int(within.x)),
        bottom_(splat_int(within.y)),
        right_(splat_int(within.x_end())),
        top_(splat_int(within.y_end())) {}

  HWY_INLINE PixelBoxes operator()(const Triangles& t) const {
    const Int x = max(shift_right<subpixel_bits>(t.min_x() + to_first_), left_);
    const Int y = max(shift_right<subpixel_bits>(t.min_y() + to_first_), bottom_);
    return {x, y, min(shift_right<subpixel_bits>(t.max_x() + to_end_), right_) - x,
            min(shift_right<subpixel_bits>(t.max_y() + to_end_), top_) - y};
  }

 private:
  Int to_first_, to_end_, left_, bottom_, right_, top_;
};

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
