// glTF's metallic-roughness model: Lambert under a GGX lobe, with Smith's height-correlated masking and
// Schlick's Fresnel term. The reflectance is multiplied by pi, so that a light is as bright as it is under
// Blinn-Phong.

#include "render/shade/brdf.h"
#include "render/shade/incoming.h"
#include "render/shade/studio_light.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

constexpr float dielectric_reflectance = 0.04F;

// What every light needs of the surface.
struct Microfacets {
  LaneArray3 f0;
  LaneArray dielectric_share, n_v, alpha_squared, view_masking;
};

// `grazing` is Schlick's fifth power.
HWY_INLINE Float3 fresnel(const Float3& f0, Float grazing) {
  return f0 + (splat(Vec3(1)) - f0) * grazing;
}

HWY_INLINE Float diffuse_share(Float dielectric_share, Float grazing) {
  return dielectric_share * (1.0F - grazing) * (1 - dielectric_reflectance);
}

// Also starts `out` from the light that comes from all round.
template <bool InStudio>
void find_microfacets(const Lighting& lighting, const SurfacePoints& points, Microfacets& facets,
                      Reflected& out) {
  const Float3 ambient = splat(lighting.ambient);
  const Float3 studio = splat(lighting.environment);
  const Float3 dielectric = splat(Vec3(dielectric_reflectance));
  for (int i = 0, count = points.count; i < count; i += lanes) {
    const Float3 normal = points.normal.at(i);
    const Float3 to_viewer = points.to_viewer.at(i);
    const Float roughness = saturate(points.roughness.at(i));
    const Float metalness = saturate(points.metalness.at(i));
    const Float open = points.ambient_occlusion.at(i);
    const Float facing = saturate(dot(normal, to_viewer));
    const Float3 f0 = dielectric + (points.base.rgb(i) - dielectric) * metalness;

    const Float n_v = max(facing, splat(1e-3F));
    const Float bounded = max(roughness, splat(min_roughness));
    const Float alpha_squared = bounded * bounded * (bounded * bounded);
    facets.f0.set(i, f0);
    facets.dielectric_share.set(i, 1.0F - metalness);
    facets.n_v.set(i, n_v);
    facets.alpha_squared.set(i, alpha_squared);
    facets.view_masking.set(i, ggx_masking(n_v, alpha_squared));

    Float3 irradiance = ambient;
    Float3 radiance = ambient;
    if (InStudio) {
      const Float3 mirrored = normalize(normal * (facing * 2 + roughness * roughness) -
                                        to_viewer * (1.0F - roughness * roughness));
      irradiance = ambient + studio * studio_irradiance(normal);
      radiance = ambient + studio * studio_reflection(mirrored, roughness, metalness);
    }
    // Over all directions, a rough surface gains little at a grazing angle.
    const Float grazing = schlick_weight(facing) * (1.0F - roughness) * (1.0F - roughness);
    out.diffuse.set(i, irradiance * (diffuse_share(1.0F - metalness, grazing) * open));
    out.gloss.set(i, radiance * fresnel(f0, grazing) * open);
  }
}

// Two short loops, so that the processor has several square roots and divisions under way at once.
void add_ggx_light(const PunctualLight& light, const SurfacePoints& points, const Microfacets& facets,
                   Reflected& out) {
  const int count = points.count;
  LaneArray cosines, half_cosines, grazings, strengths;
  with_incoming(light, points, [&](const auto& incoming_at) RASTR_INLINE {
    for (int i = 0; i < count; i += lanes) {
      const IncomingLanes in = incoming_at(i);
      const Float3 normal = points.normal.at(i);
      const Float3 to_viewer = points.to_viewer.at(i);
      const Float3 halfway = normalize(in.to_light + to_viewer);
      const Float n_l = saturate(dot(normal, in.to_light));
      cosines.set(i, n_l);
      strengths.set(i, in.strength * n_l);
      half_cosines.set(i, saturate(dot(normal, halfway)));
      grazings.set(i, schlick_weight(dot(to_viewer, halfway)));
    }
  });
  const Float3 color = splat(light.color);
  for (int i = 0; i < count; i += lanes) {
    const Float highlight = ggx_lobe(cosines.at(i), facets.n_v.at(i), half_cosines.at(i),
                                     facets.alpha_squared.at(i), facets.view_masking.at(i));
    const Float grazing = grazings.at(i);
    const Float3 irradiance = color * strengths.at(i);
    out.diffuse.set(i,
                    out.diffuse.at(i) + irradiance * diffuse_share(facets.dielectric_share.at(i), grazing));
    out.gloss.set(i, out.gloss.at(i) + irradiance * fresnel(facets.f0.at(i), grazing) * highlight);
  }
}

}  // namespace

void reflect_metallic_roughness(const Lighting& lighting, const SurfacePoints& points, Reflected& out) {
  Microfacets facets;
  const auto find = lighting.environment != Vec3(0) ? find_microfacets<true> : find_microfacets<false>;
  find(lighting, points, facets, out);
  for (const PunctualLight& light : lighting.lights) add_ggx_light(light, points, facets, out);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
