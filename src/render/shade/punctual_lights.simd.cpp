#include <algorithm>

#include "render/shade/lights.h"
#include "render/simd/functions.h"
#include "render/simd/quads.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// The lower left of the four texels round a position, and the shares of those to its right and above.
struct Bilinear {
  alignas(64) int32_t index[lanes];
  Float share_x, share_y;
};

// `x` and `y` are 0 at the first texel's centre.
HWY_INLINE Bilinear bilinear_at(Float x, Float y, int width, int height) {
  x = clamp(x, 0, static_cast<float>(width - 1));
  y = clamp(y, 0, static_cast<float>(height - 1));
  const Float column = min(floor(x), splat(static_cast<float>(width - 2)));
  const Float row = min(floor(y), splat(static_cast<float>(height - 2)));
  Bilinear taps{{}, x - column, y - row};
  store(nearest_int(row) * width + nearest_int(column), taps.index);
  return taps;
}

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

void cast_shadow(const PunctualLight& light, const SurfacePoints& points, Incoming& in) {
  const Shadow& settings = light.shadow->settings;
  const Mat4& matrix = light.shadow_from_view;
  const int taps = std::min(static_cast<int>(std::ceil(2 * settings.softness)) + 1, 7);
  const float spacing = taps > 1 ? 2 * settings.softness / static_cast<float>(taps - 1) : 0;
  in.strength.multiply(points.count, [&](int i) RASTR_INLINE {
    // Normal offset bias: a surface lifted along its normal by the filter's radius does not shadow itself.
    const Float3 normal = points.normal.at(i);
    const Float facing = saturate(dot(normal, in.to_light(i)));
    const Float reach = sqrt(1.0F - facing * facing) * (1.5F * (settings.softness + 1)) + settings.bias;
    const Float texel = row_times_point(matrix, 3, points.position.at(i)) * light.shadow_texel_size;
    const Float3 lifted = points.position.at(i) + normal * (reach * texel);
    const Float3 window = transform_point(matrix, lifted) * (1.0F / row_times_point(matrix, 3, lifted));

    Float lit = splat(0);
    for (int row = 0; row < taps; ++row) {
      for (int column = 0; column < taps; ++column) {
        lit = lit + pcf_bilinear(light.shadow->depth,
                                 window.x + (spacing * static_cast<float>(column) - settings.softness),
                                 window.y + (spacing * static_cast<float>(row) - settings.softness),
                                 min(window.z, splat(1)));
      }
    }
    return lit * (1.0F / static_cast<float>(taps * taps));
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
  in.strength.assign(points.count, [&](int i) RASTR_INLINE {
    const Float3 offset = from - points.position.at(i);
    const Float squared = max(dot(offset, offset), splat(1e-30F));
    const Float distance = sqrt(squared);
    const Float falloff =
        max(squared * attenuation.z + (distance * attenuation.y + attenuation.x), splat(1e-15F));
    const Float inverse_of_both = 1.0F / (distance * falloff);
    in.directions.set(i, offset * (inverse_of_both * falloff));
    return inverse_of_both * distance;
  });
}

}  // namespace

void receive(const PunctualLight& light, const SurfacePoints& points, Incoming& out) {
  out.light = &light;
  out.parallel = light.type == LightType::directional;
  if (out.parallel) {
    out.directions.set(0, splat(-light.direction));
    out.strength.fill(1);
  } else {
    shine_from_point(light, points, out);
  }
  if (light.type == LightType::spot) narrow_to_cone(light, points.count, out);
  if (light.shadow != nullptr) cast_shadow(light, points, out);
}

// Bilateral upsampling: texels at another distance than the fragment's belong to another surface, and count
// for little.
void apply_ssao(const SsaoMap& map, const Fragments& fragments, SurfacePoints& points) {
  points.ambient_occlusion.multiply(points.count, [&](int i) RASTR_INLINE {
    const Bilinear taps = bilinear_at((fragments.x.at(i) - map.origin.x) * map.texels_per_pixel.x + 0.5F,
                                      (fragments.y.at(i) - map.origin.y) * map.texels_per_pixel.y + 0.5F,
                                      map.texels.width, map.texels.height);
    const Float distance = -points.position.z.at(i);
    Float total = splat(1e-3F);
    Float open = total;
    const auto add = [&](Int unoccluded, Int its_distance, Float share) RASTR_INLINE {
      const Float weight =
          (share + 0.01F) * saturate(1.0F - abs(as_float(its_distance) - distance) * (2 / map.radius));
      open = open + as_float(unoccluded) * weight;
      total = total + weight;
    };
    for (int row = 0; row < 2; ++row) {
      const Quads pair = load_quads(map.texels.row(row), taps.index);
      const Float share = row == 0 ? 1.0F - taps.share_y : taps.share_y;
      add(pair.a, pair.b, share * (1.0F - taps.share_x));
      add(pair.c, pair.d, share * taps.share_x);
    }
    return open / total;
  });
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
