#include "render/shade/pyramid_sampling.h"

#include "render/simd/functions.h"
#include "render/simd/quads.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

HWY_INLINE Float4 mix(const Float4& a, const Float4& b, Float share) {
  return {a.rgb + (b.rgb - a.rgb) * share, a.alpha + (b.alpha - a.alpha) * share};
}

HWY_INLINE Int per_level(const std::array<int32_t, Pyramid::max_levels>& table, Int level, bool uniform) {
  return uniform ? splat_int(table[hn::GetLane(level)]) : gather(table.data(), level);
}

HWY_INLINE Float4 sample_level(const Pyramid& pyramid, Float u, Float v, Int level) {
  const bool uniform = all(equal(level, splat_int(hn::GetLane(level))));
  const Int width = per_level(pyramid.width, level, uniform);
  const Int height = per_level(pyramid.height, level, uniform);
  const Int start = per_level(pyramid.start, level, uniform);
  const Float x = u * to_float(width) - 0.5F;
  const Float y = v * to_float(height) - 0.5F;
  const Int column = nearest_int(floor(x));
  const Int row = nearest_int(floor(y));
  const Int zero = splat_int(0);
  const Int left = select(is_negative(column), pyramid.wraps ? width - 1 : zero, column);
  const Int right = select(less(column + 1, width), column + 1, pyramid.wraps ? zero : width - 1);
  const auto texel = [&](Int index) RASTR_INLINE {
    alignas(64) int32_t indices[lanes];
    store(index, indices);
    const Quads words = load_quads(pyramid.texels.data(), indices);
    return Float4{{as_float(words.a), as_float(words.b), as_float(words.c)}, as_float(words.d)};
  };
  const auto along_row = [&](Int which) RASTR_INLINE {
    const Int first = start + which * width;
    return mix(texel(first + left), texel(first + right), x - floor(x));
  };
  return mix(along_row(max(row, zero)), along_row(min(row + 1, height - 1)), y - floor(y));
}

}  // namespace

Float4 sample_pyramid(const Pyramid& pyramid, Float u, Float v, Float level) {
  u = saturate(pyramid.wraps ? u - floor(u) : u);
  v = saturate(v);
  level = clamp(level, 0, static_cast<float>(pyramid.levels - 1));
  const Int lower = nearest_int(floor(level));
  const Float share = level - floor(level);
  const Float4 sharper = sample_level(pyramid, u, v, lower);
  if (!any(is_positive(share))) return sharper;
  return mix(sharper, sample_level(pyramid, u, v, min(lower + 1, splat_int(pyramid.levels - 1))), share);
}

Float4 sample_pyramid_smoothly(const Pyramid& pyramid, Float u, Float v, Float level) {
  level = clamp(level, 0, static_cast<float>(pyramid.levels - 1));
  const Int lower = nearest_int(floor(level));
  const Int upper = min(lower + 1, splat_int(pyramid.levels - 1));
  const auto step = [&](const std::array<int32_t, Pyramid::max_levels>& sizes) RASTR_INLINE {
    const Float first = 0.25F / to_float(per_level(sizes, lower, false));
    return first + (0.25F / to_float(per_level(sizes, upper, false)) - first) * (level - floor(level));
  };
  const Float across = step(pyramid.width);
  const Float down = step(pyramid.height);
  const auto pair = [&](Float at) RASTR_INLINE {
    return mix(sample_pyramid(pyramid, u - across, at, level), sample_pyramid(pyramid, u + across, at, level),
               splat(0.5F));
  };
  return mix(pair(v - down), pair(v + down), splat(0.5F));
}

Float3 look_up_albedo(const Pyramid& table, Float n_v, Float roughness) {
  const float texel = 1 / static_cast<float>(table.width[0]);
  return sample_level(table, saturate(n_v) * (1 - texel) + texel / 2,
                      saturate(roughness) * (1 - texel) + texel / 2, splat_int(0))
      .rgb;
}

SkyPlace sky_place(const Float3& direction) {
  const Float level = sqrt(direction.x * direction.x + direction.z * direction.z);
  return {atan2_turns(direction.z, direction.x) + 0.5F, atan2_turns(level, direction.y) * 2};
}

Float3 sky_radiance(const SkyLight& light, const Float3& direction, Float roughness) {
  const SkyPlace place = sky_place(transform_vector(light.sky_from_view, direction));
  return sample_pyramid(light.sky->glossy, place.u, place.v,
                        roughness * (PrefilteredSky::glossy_levels - 1.0F))
             .rgb *
         splat(light.color);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
