#include <algorithm>

#include "render/shade/bilinear.h"
#include "render/shade/lights.h"
#include "render/simd/functions.h"
#include "render/simd/quads.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// Percentage-closer filtering (PCF; Reeves, Salesin and Cook, 1987): it compares first and filters after, so
// the result is the lit share of the four texels.
HWY_INLINE Float pcf_bilinear(const Raster<float>& map, Float x, Float y, Float depth) {
  const Bilinear taps =
      bilinear_at(x - 0.5F, static_cast<float>(map.height) - 0.5F - y, map.width, map.height);
  const auto row = [&](const float* first) RASTR_INLINE {
    const Quads stored = load_quads(first, taps.index);
    const auto lit = [&](Int bits) RASTR_INLINE { return where(!less(as_float(bits), depth), splat(1)); };
    return mix(lit(stored.a), lit(stored.b), taps.share_x);
  };
  return mix(row(map.row(0)), row(map.row(1)), taps.share_y);
}

HWY_INLINE Float lit_share(const ShadowView& shadow, const Float3& position, const Float3& front,
                           const Float3& to_light) {
  const Shadow& settings = shadow.map->settings;
  const Mat4& matrix = shadow.map_from_view;
  const int taps = std::min(static_cast<int>(std::ceil(2 * settings.softness)) + 1, 7);
  const float spacing = taps > 1 ? 2 * settings.softness / static_cast<float>(taps - 1) : 0;
  // Normal offset bias: a surface lifted along its normal by the filter's radius does not shadow itself.
  // It is lifted on the lit side, which for a translucent surface may be the back.
  const Float3 normal = front * select(less(dot(front, to_light), splat(0)), splat(-1), splat(1));
  const Float facing = saturate(dot(normal, to_light));
  const Float reach = sqrt(1.0F - facing * facing) * (1.5F * (settings.softness + 1)) + settings.bias;
  const Float texel = row_times_point(matrix, 3, position) * shadow.texel_size;
  const Float3 lifted = position + normal * (reach * texel);
  const Float3 window = transform_point(matrix, lifted) * (1.0F / row_times_point(matrix, 3, lifted));

  Float lit = splat(0);
  for (int row = 0; row < taps; ++row) {
    for (int column = 0; column < taps; ++column) {
      lit = lit + pcf_bilinear(shadow.map->depth,
                               window.x + (spacing * static_cast<float>(column) - settings.softness),
                               window.y + (spacing * static_cast<float>(row) - settings.softness),
                               min(window.z, splat(1)));
    }
  }
  return lit * (1.0F / static_cast<float>(taps * taps));
}

// Of a point light's six maps, each point reads the one that looks most nearly at it.
void cast_shadow(const PunctualLight& light, const SurfacePoints& points, Incoming& in) {
  in.strength.multiply(points.count, [&](int i) RASTR_INLINE {
    const Float3 to_light = in.to_light(i);
    const auto aim = [&](const ShadowView& shadow)
                         RASTR_INLINE { return -dot(to_light, splat(shadow.axis)); };
    const bool is_alone = light.shadows.size() == 1;
    Float best = splat(0);
    for (size_t k = 0; !is_alone && k < light.shadows.size(); ++k) best = max(aim(light.shadows[k]), best);
    Float lit = splat(1);
    for (const ShadowView& shadow : light.shadows) {
      const Mask chosen = is_alone ? splat_mask(true) : equal(aim(shadow), best);
      if (any(chosen))
        lit = select(chosen, lit_share(shadow, points.position.at(i), points.normal.at(i), to_light), lit);
    }
    return lit;
  });
}

void narrow_to_cone(const PunctualLight& light, int count, Incoming& in) {
  in.strength.multiply(count, [&](int i) RASTR_INLINE {
    const Float cosine = -dot(in.to_light(i), splat(light.direction));
    const Float share =
        light.cos_inner > light.cos_outer
            ? smoothstep((cosine - light.cos_outer) * (1 / (light.cos_inner - light.cos_outer)))
            : where(at_most(splat(light.cos_outer), cosine), splat(1));
    return light.exponent != 0 ? share * pow(cosine, light.exponent) : share;
  });
}

void shine_from_point(const PunctualLight& light, const SurfacePoints& points, Incoming& in) {
  const Float3 from = splat(light.position);
  const Float3 attenuation = splat(light.attenuation);
  const float inverse_range = light.inverse_range;
  in.strength.assign(points.count, [&](int i) RASTR_INLINE {
    const Float3 offset = from - points.position.at(i);
    const Float squared = max(dot(offset, offset), splat(1e-30F));
    const Float distance = sqrt(squared);
    const Float falloff =
        max(squared * attenuation.z + (distance * attenuation.y + attenuation.x), splat(1e-15F));
    const Float inverse_of_both = 1.0F / (distance * falloff);
    in.directions.set(i, offset * (inverse_of_both * falloff));
    const Float strength = inverse_of_both * distance;
    if (inverse_range == 0) return strength;
    const Float reached = min(squared * (inverse_range * inverse_range), splat(1));
    return strength * (1.0F - reached * reached);
  });
}

}  // namespace

void receive(const PunctualLight& light, const SurfacePoints& points, Incoming& out) {
  out.light = &light;
  const bool is_parallel = light.type == LightType::directional;
  out.index_mask = is_parallel ? 0 : -1;
  if (is_parallel) {
    out.directions.set(0, splat(-light.direction));
    out.strength.fill(1);
  } else {
    shine_from_point(light, points, out);
  }
  if (light.type == LightType::spot) narrow_to_cone(light, points.count, out);
  if (!light.shadows.empty()) cast_shadow(light, points, out);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
