// glTF's metallic-roughness model: Lambert under a GGX lobe, with Smith's height-correlated masking and
// Schlick's Fresnel term. The reflectance is multiplied by pi, so that a light is as bright as it is under
// Blinn-Phong.

#include "render/shade/brdf.h"
#include "render/shade/lights.h"
#include "render/shade/studio_light.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

constexpr float dielectric_reflectance = 0.04F;

HWY_INLINE Float3 f0_of(const SurfacePoints& points, int i) {
  const Float3 dielectric = splat(Vec3(dielectric_reflectance));
  return dielectric + (points.base.rgb(i) - dielectric) * saturate(points.metalness.at(i));
}

// `grazing` is Schlick's fifth power.
HWY_INLINE Float3 fresnel(const Float3& f0, Float grazing) {
  return f0 + (splat(Vec3(1)) - f0) * grazing;
}

HWY_INLINE Float diffuse_share(const SurfacePoints& points, int i, Float grazing) {
  return (1.0F - saturate(points.metalness.at(i))) * (1.0F - grazing) * (1 - dielectric_reflectance);
}

void add_surroundings(const Lighting& lighting, const SurfacePoints& points, Reflected& out) {
  const Float3 ambient = splat(lighting.ambient);
  const Float3 studio = splat(lighting.environment);
  for (int i = 0; i < points.count; i += lanes) {
    const Float3 normal = points.normal.at(i);
    const Float3 to_viewer = points.to_viewer.at(i);
    const Float roughness = saturate(points.roughness.at(i));
    const Float facing = saturate(dot(normal, to_viewer));
    // Over all directions, a rough surface gains little at a grazing angle.
    const Float grazing = schlick_weight(facing) * (1.0F - roughness) * (1.0F - roughness);
    const Float3 mirrored =
        normalize(normal * (facing * 2 + roughness * roughness) - to_viewer * (1.0F - roughness * roughness));
    const Float open = points.ambient_occlusion.at(i);
    out.diffuse.set(
        i, (ambient + studio * studio_irradiance(normal)) * (diffuse_share(points, i, grazing) * open));
    const Float radiance = studio_reflection(mirrored, roughness, saturate(points.metalness.at(i)));
    out.gloss.set(i, (ambient + studio * radiance) * fresnel(f0_of(points, i), grazing) * open);
  }
}

void add_ggx_light(const Incoming& in, const SurfacePoints& points, Reflected& out) {
  for (int i = 0; i < points.count; i += lanes) {
    const Float3 normal = points.normal.at(i);
    const Float3 to_viewer = points.to_viewer.at(i);
    const Float3 halfway = normalize(in.to_light(i) + to_viewer);
    const Float n_l = saturate(dot(normal, in.to_light(i)));
    const Float n_v = clamp(dot(normal, to_viewer), 1e-3F, 1);
    const Float n_h = saturate(dot(normal, halfway));
    const Float roughness = clamp(points.roughness.at(i), least_roughness, 1);
    const Float alpha_squared = roughness * roughness * (roughness * roughness);

    const Float highlight = ggx_lobe(n_l, n_v, n_h, alpha_squared);
    const Float grazing = schlick_weight(dot(to_viewer, halfway));
    const Float3 irradiance = splat(in.light->color) * (in.strength.at(i) * n_l);
    out.diffuse.set(i, out.diffuse.at(i) + irradiance * diffuse_share(points, i, grazing));
    out.gloss.set(i, out.gloss.at(i) + irradiance * fresnel(f0_of(points, i), grazing) * highlight);
  }
}

}  // namespace

void reflect_metallic_roughness(const Lighting& lighting, const SurfacePoints& points, Reflected& out) {
  add_surroundings(lighting, points, out);
  Incoming incoming;
  for (const PunctualLight& light : lighting.lights) {
    receive(light, points, incoming);
    add_ggx_light(incoming, points, out);
  }
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
