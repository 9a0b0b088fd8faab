#include "render/effects/ssao.h"
#include "render/simd/entry_points.h"
#include "render/simd/functions.h"
#include "render/simd/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// A texel is dimmed by how high the points round it stand over its own tangent plane, and how near they are.
void ssao_row(const SsaoJob& job, int y) {
  constexpr float flat_enough = 0.12F;  // a sine: the facets of a curved surface do not shade each other
  const auto position = [&](int at) RASTR_INLINE {
    return Float3{load(job.x + at), load(job.y + at), load(job.z + at)};
  };
  const int width = job.map.texels.width - 2;
  const float falloff = 1 / (4 * job.map.radius * job.map.radius);
  for (int x = 0; x < width; x += lanes) {
    const int at = y * job.stride + x;
    const Float3 here = position(at);
    const Mask filled = less(splat(SsaoJob::nowhere), here.z);
    if (!any(filled)) continue;

    // Of the two neighbours, the one at the nearer depth is on the same surface.
    const auto tangent = [&](int step) RASTR_INLINE {
      const Float3 forward = position(at + step) - here;
      const Float3 backward = here - position(at - step);
      return normalize(select(less(abs(forward.z), abs(backward.z)), forward, backward));
    };
    const Float3 normal = normalize(cross(tangent(1), tangent(job.stride)));
    Float hidden = splat(0);
    for (const int tap : job.taps) {
      const Float3 offset = position(at + tap) - here;
      const Float squared = dot(offset, offset);
      const Float sine = dot(offset, normal) * rough_inverse_sqrt(squared);
      hidden = hidden + max(sine - flat_enough, splat(0)) * max(1.0F - squared * falloff, splat(0));
    }
    const Float open = saturate(1.0F - hidden * (3.2F * job.strength / static_cast<float>(job.taps.size())));

    alignas(64) float texels[2 * lanes];
    hn::StoreInterleaved2(open, select(filled, -here.z, splat(SsaoJob::nowhere)), float_tag, texels);
    std::memcpy(&job.map.texels.at(x + 1, y + 1), texels, std::min(lanes, width - x) * sizeof(Vec2));
  }
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
