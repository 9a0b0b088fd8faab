#include "render/shade/bilinear.h"
#include "render/shade/lights.h"
#include "render/shade/pyramid_sampling.h"
#include "render/simd/quads.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// Calls add(row, indices, left share, right share) for the two pairs of a framed map's texels around each
// fragment.
template <class Map, class Add>
HWY_INLINE void for_each_map_texel(const Map& map, const Lighting& lighting, const Fragments& fragments,
                                   int i, const Add& add) {
  const Vec2 origin = (map.placement.origin - lighting.window_origin) / lighting.pixel_size;
  const Vec2 scale = map.placement.texels_per_pixel * lighting.pixel_size;
  const Bilinear taps =
      bilinear_at((fragments.x.at(i) - origin.x) * scale.x + 0.5F,
                  (fragments.y.at(i) - origin.y) * scale.y + 0.5F, map.texels.width, map.texels.height);
  for (int row = 0; row < 2; ++row) {
    const Float share = row == 0 ? 1.0F - taps.share_y : taps.share_y;
    add(map.texels.row(row), taps.index, share * (1.0F - taps.share_x), share * taps.share_x);
  }
}

// Bilateral upsampling: a texel at another distance than the fragment's belongs to another surface, and
// counts for little.
HWY_INLINE Float bilateral_weight(Float share, Int its_distance, Float distance, float per_unit) {
  return (share + 0.01F) * saturate(1.0F - abs(as_float(its_distance) - distance) * per_unit);
}

// The light that the objects which hide the sky send instead, summed over all bounces. A crevice is mostly
// hidden by more of the same surface, so they are taken to be of its colour, and as enclosed as it is.
HWY_INLINE Float3 bounced_light(const Lighting& lighting, const SurfacePoints& points, int i) {
  const Float open = max(points.sky_open.at(i), splat(0.02F));
  const Float3 kept = each_of(points.base.rgb(i), [&](Float albedo) RASTR_INLINE {
    albedo = clamp(albedo, 0, points.brightest_blocker);
    return albedo * open / (1.0F - albedo * (1.0F - open));
  });
  return kept * splat(lighting.sky.sky->mean * lighting.sky.color);
}

// An occlusion map and the sky's shadows tell of the same objects, so only what the map hides beyond those
// counts.
HWY_INLINE Float beyond_shadows(const SurfacePoints& points, int i) {
  return min(points.ambient_occlusion.at(i) / max(points.sky_open.at(i), splat(0.02F)), splat(1));
}

}  // namespace

void apply_ssao(const Lighting& lighting, const Fragments& fragments, SurfacePoints& points) {
  const SsaoMap& map = *lighting.ssao;
  points.ambient_occlusion.multiply(points.count, [&](int i) RASTR_INLINE {
    const Float distance = -points.position.z.at(i);
    Float total = splat(1e-3F);
    Float open = total;
    const auto add = [&](Int unoccluded, Int its_distance, Float share) RASTR_INLINE {
      const Float weight = bilateral_weight(share, its_distance, distance, 2 / map.radius);
      open = open + as_float(unoccluded) * weight;
      total = total + weight;
    };
    for_each_map_texel(map, lighting, fragments, i,
                       [&](const Vec2* row, const int32_t* at, Float left, Float right) RASTR_INLINE {
                         const Quads pair = load_quads(row, at);
                         add(pair.a, pair.b, left);
                         add(pair.c, pair.d, right);
                       });
    return open / total;
  });
}

void apply_sky_visibility(const Lighting& lighting, const Fragments& fragments, SurfacePoints& points) {
  const SkyVisibilityMap& map = *lighting.sky_visibility;
  LaneArray3 shares;
  for (int i = 0; i < points.count; i += lanes) {
    const Float distance = -points.position.z.at(i);
    Float total = splat(1e-4F);
    Float3 sum = all_three(total);
    const auto add = [&](const Quads& texel, Float share) RASTR_INLINE {
      const Float weight = bilateral_weight(share, texel.d, distance, 1 / map.depth_tolerance);
      sum = sum + Float3{as_float(texel.a), as_float(texel.b), as_float(texel.c)} * weight;
      total = total + weight;
    };
    for_each_map_texel(map, lighting, fragments, i,
                       [&](const Vec4* row, const int32_t* at, Float left, Float right) RASTR_INLINE {
                         add(load_quads(row, at), left);
                         add(load_quads(row + 1, at), right);
                       });
    shares.set(i, sum * (1.0F / total));
  }
  points.sky_diffuse.assign(points.count, [&](int i) RASTR_INLINE { return shares.x.at(i); });
  points.sky_open.assign(points.count, [&](int i) RASTR_INLINE { return shares.y.at(i); });
  points.sky_specular.assign(points.count, [&](int i) RASTR_INLINE { return shares.z.at(i); });
}

Float3 sky_diffuse_light(const Lighting& lighting, const SurfacePoints& points, int i, const Float3& normal) {
  const Float3 direct = sky_radiance(lighting.sky, normal, splat(1));
  if (lighting.sky_visibility == nullptr) return direct * points.ambient_occlusion.at(i);
  return (direct * points.sky_diffuse.at(i) +
          bounced_light(lighting, points, i) * (1.0F - points.sky_open.at(i))) *
         beyond_shadows(points, i);
}

Float3 sky_specular_light(const Lighting& lighting, const SurfacePoints& points, int i,
                          const Float3& radiance) {
  if (lighting.sky_visibility == nullptr) return radiance * points.ambient_occlusion.at(i);
  return mix(bounced_light(lighting, points, i), radiance, points.sky_specular.at(i)) *
         beyond_shadows(points, i);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
