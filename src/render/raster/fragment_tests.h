#pragma once

// The stencil and depth tests, in OpenGL's order.

#include "render/data/band.h"
#include "render/simd/compare.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

HWY_INLINE Int stencil_after(StencilOp op, Int stored, int ref) {
  switch (op) {
    case StencilOp::keep:
      return stored;
    case StencilOp::zero:
      return splat_int(0);
    case StencilOp::replace:
      return splat_int(ref);
    case StencilOp::incr:
      return min(stored + 1, splat_int(255));
    case StencilOp::incr_wrap:
      return (stored + 1) & 255;
    case StencilOp::decr:
      return max(stored - 1, splat_int(0));
    case StencilOp::decr_wrap:
      return (stored - 1) & 255;
    case StencilOp::invert:
      break;
  }
  return stored ^ splat_int(255);
}

// Updates a vector of the band's samples from `at` on, and returns those that pass.
HWY_INLINE Mask test_samples(const Draw& draw, bool back_face, Band& band, int at, Mask covered,
                             Float depth) {
  const State& state = *draw.state;
  const Float stored_depth = load(&band.depth[at]);
  const Mask in_front = state.depth.test ? compare(state.depth.func, depth, stored_depth) : covered;
  if (state.stencil) {
    const StencilFace& face = back_face ? state.stencil->back : state.stencil->front;
    const Int stored = load(&band.stencil[at]);
    const Mask admitted = compare(face.func, splat_int(face.ref & face.mask), stored & face.mask);
    const Int changed = select(admitted,
                               select(in_front, stencil_after(face.zpass, stored, face.ref),
                                      stencil_after(face.zfail, stored, face.ref)),
                               stencil_after(face.fail, stored, face.ref));
    store(select(covered, (changed & face.write_mask) | (stored & ~face.write_mask), stored),
          &band.stencil[at]);
    covered = covered & admitted;
  }
  const Mask passed = covered & in_front;
  if (draw.writes_depth) store(select(passed, depth, stored_depth), &band.depth[at]);
  return passed;
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
