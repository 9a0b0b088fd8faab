#include "render/shade/refraction.h"

#include "render/simd/functions.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// Snell's law, on the way into a medium that is at least as dense.
HWY_INLINE Float3 refract(const Float3& to_viewer, const Float3& normal, float ior) {
  const Float cosine = saturate(dot(normal, to_viewer));
  const Float inner_cosine = sqrt(saturate(1.0F - (1.0F - cosine * cosine) * (1 / (ior * ior))));
  return normal * (cosine * (1 / ior) - inner_cosine) - to_viewer * splat(1 / ior);
}

// The ray crosses the thickness, and the backdrop is read where the camera sees it come out.
Float4 seen_through(const Backdrop& backdrop, const SurfacePoints& points, int i, Float thickness,
                    float ior) {
  const Float3 exit =
      points.position.at(i) + refract(points.to_viewer.at(i), points.normal.at(i), ior) * thickness;
  const Float inverse_w = 1.0F / max(row_times_point(backdrop.place_from_view, 3, exit), splat(1e-6F));
  const Float u = row_times_point(backdrop.place_from_view, 0, exit) * inverse_w;
  const Float v = row_times_point(backdrop.place_from_view, 1, exit) * inverse_w;
  const Float roughness = saturate(points.roughness.at(i));
  if (!any(is_positive(roughness))) return sample_pyramid(backdrop.radiance, u, v, splat(0));
  const Float3 gap = sample_pyramid(backdrop.gap, u, v, splat(1)).rgb;
  const Float blur = roughness * roughness * (refraction_spread(ior) * backdrop.texels_per_radian) *
                     (gap.x + 1e-4F) / (gap.y + 1e-4F);
  return sample_pyramid(backdrop.radiance, u, v, log2(clamp(blur * 2, 1, 1e6F)));
}

}  // namespace

Float4 refracted_light(const Backdrop& backdrop, const LayerPoints& layers, const SurfacePoints& points,
                       int i) {
  const PbrLayers& given = *points.surface->layers->given;
  const Float thickness = layers.thickness.at(i);
  Float4 light = seen_through(backdrop, points, i, thickness, given.ior);
  if (given.dispersion == 0 || given.thickness.value == 0) return light;
  // The Abbe number gives the spread of the index from red to blue.
  const float half_spread = (given.ior - 1) * 0.025F * given.dispersion;
  light.rgb.x = seen_through(backdrop, points, i, thickness, std::max(given.ior - half_spread, 1.0F)).rgb.x;
  light.rgb.z = seen_through(backdrop, points, i, thickness, given.ior + half_spread).rgb.z;
  return light;
}

Float3 transmittance(const SurfaceLayers& surface, Float world_thickness) {
  return each_of(splat(-surface.absorption) * world_thickness,
                 [](Float halvings) RASTR_INLINE { return exp2(halvings); });
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
