// glTF's material model with its KHR_materials extensions: a clear coat, over sheen, over a metal or a
// dielectric that scatters light back or lets it through.

#include "render/shade/brdf.h"
#include "render/shade/lights.h"
#include "render/shade/refraction.h"
#include "render/shade/studio_light.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

const SurfaceLayers& layers_of(const Surface& surface) {
  static const PbrLayers none;
  static const SurfaceLayers plain = [] {
    SurfaceLayers layers;
    layers.given = &none;
    return layers;
  }();
  return surface.layers ? *surface.layers : plain;
}

// A lobe's albedo under an even sky, and its ratio to the part that has bounced once.
struct LobeAlbedo {
  Float3 total, gain;
};

// Light that one microfacet sends into another is added back, after Fdez-Aguera (2019), so that rough metal
// stays bright.
HWY_INLINE LobeAlbedo lobe_albedo(const Float3& split_sum, const Float3& f0, Float f90) {
  const Float lost = 1.0F - (split_sum.x + split_sum.y);
  const Float3 mean_fresnel = mix(f0, all_three(f90), splat(1.0F / 21));
  const Float3 gain =
      each_of(mean_fresnel, [&](Float mean) RASTR_INLINE { return 1.0F / (1.0F - mean * lost); });
  return {(f0 * split_sum.x + all_three(f90 * split_sum.y)) * gain, gain};
}

// The peak of a rough lobe leans from the mirror direction to the normal (Lagarde and de Rousiers, 2014).
HWY_INLINE Float3 dominant_direction(const Float3& normal, const Float3& to_viewer, Float roughness) {
  const Float alpha = roughness * roughness;
  const Float3 mirrored = normal * (abs(dot(normal, to_viewer)) * 2) - to_viewer;
  return normalize(mix(normal, mirrored, (1.0F - alpha) * (sqrt(1.0F - alpha) + alpha)));
}

class LayeredShader {
 public:
  LayeredShader(const Shot& shot, const LayerPoints& layers, const SurfacePoints& points)
      : lighting_(shot.lighting),
        surface_(layers_of(*points.surface)),
        given_(*surface_.given),
        layers_(layers),
        points_(points),
        world_unit_(static_cast<float>(shot.view.unit)) {}

  void prepare(int i);
  void add_surroundings(int i, Reflected& out, LaneArray3& clearness) const;
  void add_light(const Incoming& in, int i, Reflected& out) const;
  Float under_coat(int i) const { return under_coat_.at(i); }

 private:
  Float metalness(int i) const { return saturate(points_.metalness.at(i)); }
  Float n_v(int i) const { return clamp(dot(points_.normal.at(i), points_.to_viewer.at(i)), 1e-3F, 1); }
  Float sheen_roughness(int i) const { return clamp(layers_.sheen_roughness.at(i), min_sheen_roughness, 1); }
  Float3 irradiance(int i, const Float3& normal, bool shadowed) const;
  Float3 reflection(int i, const Float3& normal, Float roughness, Float metal) const;
  Float3 anisotropic_reflection(int i) const;
  Float specular_lobe(int i, const Float3& to_light, const Float3& half, Float widening) const;

  const Lighting& lighting_;
  const SurfaceLayers& surface_;
  const PbrLayers& given_;
  const LayerPoints& layers_;
  const SurfacePoints& points_;
  float world_unit_;

  // What does not depend on the light.
  LaneArray3 dielectric_f0_, film_;
  LaneArray3 specular_albedo_, dielectric_gain_, metal_gain_;
  LaneArray dielectric_albedo_, sheen_albedo_, coat_albedo_;
  LaneArray under_coat_, under_sheen_;  // the shares that reach the layers below; the second is of the whole
  // The colours of the base's three parts: what it scatters back, scatters through, and lets through.
  LaneArray3 matt_, translucent_, clear_;
};

void LayeredShader::prepare(int i) {
  const Float3 base = points_.base.rgb(i);
  const Float metal = metalness(i);
  const Float cosine = n_v(i);
  const float amplitude = (given_.ior - 1) / (given_.ior + 1);
  const Float strength = saturate(layers_.specular_strength.at(i));
  const Float3 f0 = saturate(layers_.specular_tint.at(i) * splat(amplitude * amplitude)) * strength;
  const Float3 split_sum = look_up_albedo(*lighting_.ggx_albedo, cosine, points_.roughness.at(i));
  LobeAlbedo dielectric = lobe_albedo(split_sum, f0, strength);
  LobeAlbedo conductor = lobe_albedo(split_sum, saturate(base), splat(1));
  if (given_.iridescence.value > 0) {
    const Float3 film = iridescent_fresnel(given_.iridescence_ior, cosine,
                                           layers_.iridescence_thickness.at(i), mix(f0, base, metal));
    film_.set(i, film);
    dielectric.total = mix(dielectric.total, film, layers_.iridescence.at(i));
    conductor.total = mix(conductor.total, film, layers_.iridescence.at(i));
  }
  dielectric_f0_.set(i, f0);
  dielectric_gain_.set(i, dielectric.gain);
  metal_gain_.set(i, conductor.gain);
  dielectric_albedo_.set(i, largest_of(dielectric.total));
  specular_albedo_.set(i, mix(dielectric.total, conductor.total, metal));

  Float below = splat(1);
  if (given_.clearcoat.value > 0) {
    const Float coat_cosine = dot(layers_.clearcoat_normal.at(i), points_.to_viewer.at(i));
    const Float3 coat = look_up_albedo(*lighting_.ggx_albedo, coat_cosine, layers_.clearcoat_roughness.at(i));
    coat_albedo_.set(i, (coat.x * 0.04F + coat.y) * layers_.clearcoat.at(i));
    below = 1.0F - coat_albedo_.at(i);
  }
  under_coat_.set(i, below);
  if (given_.has_sheen()) {
    sheen_albedo_.set(i, look_up_albedo(*surface_.sheen_albedo, cosine, sheen_roughness(i)).x);
    below = below * (1.0F - largest_of(layers_.sheen.at(i)) * sheen_albedo_.at(i));
  }
  under_sheen_.set(i, below);

  const Float clear = layers_.transmission.at(i);
  const Float translucent = layers_.diffuse_transmission.at(i);
  const Float opaque = (1.0F - metal) * (1.0F - clear);
  matt_.set(i, base * (opaque * (1.0F - translucent)));
  if (given_.transmission.value == 0 && given_.diffuse_transmission.value == 0) return;
  const Float3 crossing = transmittance(surface_, layers_.thickness.at(i) * world_unit_);
  translucent_.set(i, layers_.diffuse_transmission_color.at(i) * crossing * (opaque * translucent));
  clear_.set(i, base * crossing * ((1.0F - metal) * clear));
}

Float3 LayeredShader::irradiance(int i, const Float3& normal, bool shadowed) const {
  const Float3 around =
      (splat(lighting_.ambient) + splat(lighting_.environment) * studio_irradiance(normal)) *
      points_.ambient_occlusion.at(i);
  if (lighting_.sky.sky == nullptr) return around;
  return around + (shadowed
                       ? sky_diffuse_light(lighting_, points_, i, normal)
                       : sky_radiance(lighting_.sky, normal, splat(1)) * points_.ambient_occlusion.at(i));
}

Float3 LayeredShader::reflection(int i, const Float3& normal, Float roughness, Float metal) const {
  roughness = saturate(roughness);
  const Float3 direction = dominant_direction(normal, points_.to_viewer.at(i), roughness);
  Float3 around = splat(lighting_.ambient);
  if (lighting_.environment != Vec3(0))
    around = around + splat(lighting_.environment) * studio_reflection(direction, roughness, metal);
  around = around * points_.ambient_occlusion.at(i);
  if (lighting_.sky.sky == nullptr) return around;
  return around +
         sky_specular_light(lighting_, points_, i, sky_radiance(lighting_.sky, direction, roughness));
}

// A stretched lobe is a row of round ones, whose normals tilt along the grain by quantiles of GGX's slopes.
Float3 LayeredShader::anisotropic_reflection(int i) const {
  const Float roughness = saturate(points_.roughness.at(i));
  const Float alpha = roughness * roughness;
  const Float stretched = mix(alpha, splat(1), layers_.anisotropy.at(i) * layers_.anisotropy.at(i));
  const Float spread = sqrt(max(stretched * stretched - alpha * alpha, splat(0)));
  const Float tap_roughness = sqrt(max(alpha, spread * 0.22F));
  Float3 sum = splat(Vec3(0));
  Float total = splat(0);
  for (const float slope : {-1.5F, -0.8F, -0.405F, -0.126F, 0.126F, 0.405F, 0.8F, 1.5F}) {
    const Float3 tilted =
        normalize(points_.normal.at(i) + layers_.anisotropy_direction.at(i) * (spread * slope));
    const Float facing = dot(tilted, points_.to_viewer.at(i));
    const Float weight = saturate(dot(tilted, points_.normal.at(i)) * facing * 2 - n_v(i)) + 1e-3F;
    sum = sum + reflection(i, tilted, tap_roughness, metalness(i)) * weight;
    total = total + weight;
  }
  return sum * (1.0F / total);
}

void LayeredShader::add_surroundings(int i, Reflected& out, LaneArray3& clearness) const {
  const Float3 normal = points_.normal.at(i);
  const Float entering = (1.0F - dielectric_albedo_.at(i)) * under_sheen_.at(i);
  const Float3 arriving = irradiance(i, normal, true);
  Float3 diffuse = matt_.at(i) * arriving;
  if (given_.diffuse_transmission.value > 0)
    diffuse = diffuse + translucent_.at(i) * irradiance(i, normal * splat(-1), false);
  if (given_.transmission.value > 0) {
    const Float4 behind = lighting_.backdrop != nullptr
                              ? refracted_light(*lighting_.backdrop, layers_, points_, i)
                              : Float4{splat(Vec3(0)), splat(0)};
    diffuse = diffuse + clear_.at(i) * behind.rgb;
    clearness.set(i, saturate(clear_.at(i) * (entering * (1.0F - behind.alpha))));
  }
  out.diffuse.set(i, diffuse * entering);

  const Float3 mirrored = given_.anisotropy.value > 0
                              ? anisotropic_reflection(i)
                              : reflection(i, normal, points_.roughness.at(i), metalness(i));
  Float3 gloss = mirrored * specular_albedo_.at(i) * under_sheen_.at(i);
  if (given_.has_sheen())
    gloss = gloss + layers_.sheen.at(i) * arriving * (sheen_albedo_.at(i) * under_coat_.at(i));
  if (given_.clearcoat.value > 0)
    gloss =
        gloss + reflection(i, layers_.clearcoat_normal.at(i), layers_.clearcoat_roughness.at(i), splat(1)) *
                    coat_albedo_.at(i);
  out.gloss.set(i, gloss);
}

HWY_INLINE Float alpha_squared_of(Float roughness, Float widening) {
  roughness = clamp(roughness, min_roughness, 1);
  return min(roughness * roughness * (roughness * roughness) + widening, splat(1));
}

Float LayeredShader::specular_lobe(int i, const Float3& to_light, const Float3& half, Float widening) const {
  const Float3 normal = points_.normal.at(i);
  const Float alpha_squared = alpha_squared_of(points_.roughness.at(i), widening);
  if (given_.anisotropy.value == 0)
    return ggx_lobe(saturate(dot(normal, to_light)), n_v(i), saturate(dot(normal, half)), alpha_squared);
  const Float3 tangent = layers_.anisotropy_direction.at(i);
  const Float3 bitangent = cross(normal, tangent);
  const auto local = [&](const Float3& v) RASTR_INLINE {
    return Float3{dot(v, tangent), dot(v, bitangent), clamp(dot(v, normal), 1e-3F, 1)};
  };
  const Float alpha = sqrt(alpha_squared);
  return anisotropic_ggx_lobe(local(to_light), local(points_.to_viewer.at(i)), local(half),
                              mix(alpha, splat(1), layers_.anisotropy.at(i) * layers_.anisotropy.at(i)),
                              alpha);
}

void LayeredShader::add_light(const Incoming& in, int i, Reflected& out) const {
  const Float3 normal = points_.normal.at(i);
  const Float3 to_viewer = points_.to_viewer.at(i);
  const Float3 to_light = in.to_light(i);
  const Float3 arriving = splat(in.light->color) * in.strength.at(i);
  const Float n_l = saturate(dot(normal, to_light));
  const Float from_behind = saturate(-dot(normal, to_light));
  // Light from behind is treated as its mirror image in the surface.
  const Float3 half = normalize(to_light + normal * (from_behind * 2) + to_viewer);
  const Float n_h = saturate(dot(normal, half));
  const Float grazing = schlick_weight(dot(to_viewer, half));
  const Float widening = splat(in.light->sun_radius * in.light->sun_radius / 8);

  Float3 dielectric =
      mix(dielectric_f0_.at(i), all_three(saturate(layers_.specular_strength.at(i))), grazing);
  Float3 conductor = mix(points_.base.rgb(i), splat(Vec3(1)), grazing);
  if (given_.iridescence.value > 0) {
    dielectric = mix(dielectric, film_.at(i), layers_.iridescence.at(i));
    conductor = mix(conductor, film_.at(i), layers_.iridescence.at(i));
  }
  const bool is_sun = in.light->sun_radius > 0;
  const Float entering = 1.0F - (is_sun ? dielectric_albedo_.at(i) : largest_of(dielectric));
  if (is_sun) {
    dielectric = dielectric * dielectric_gain_.at(i);
    conductor = conductor * metal_gain_.at(i);
  }

  Float3 diffuse = matt_.at(i) * n_l;
  if (given_.diffuse_transmission.value > 0) diffuse = diffuse + translucent_.at(i) * from_behind;
  if (given_.transmission.value > 0 && !is_sun) {  // the backdrop shows a sun
    const Float roughness = points_.roughness.at(i) * std::sqrt(refraction_spread(given_.ior));
    diffuse = diffuse +
              clear_.at(i) *
                  (ggx_lobe(from_behind, n_v(i), n_h, alpha_squared_of(roughness, widening)) * from_behind);
  }
  out.diffuse.set(i, out.diffuse.at(i) + arriving * diffuse * (entering * under_sheen_.at(i)));

  Float3 gloss = mix(dielectric, conductor, metalness(i)) *
                 (specular_lobe(i, to_light, half, widening) * n_l * under_sheen_.at(i));
  if (given_.has_sheen())
    gloss = gloss + layers_.sheen.at(i) *
                        (sheen_lobe(n_l, n_v(i), n_h, sheen_roughness(i)) * n_l * under_coat_.at(i));
  if (given_.clearcoat.value > 0) {
    const Float3 coat = layers_.clearcoat_normal.at(i);
    const Float coat_n_l = saturate(dot(coat, to_light));
    const Float coat_n_v = clamp(dot(coat, to_viewer), 1e-3F, 1);
    const Float lobe = ggx_lobe(coat_n_l, coat_n_v, saturate(dot(coat, normalize(to_light + to_viewer))),
                                alpha_squared_of(layers_.clearcoat_roughness.at(i), widening));
    gloss = gloss +
            all_three(lobe * coat_n_l * (schlick_weight(coat_n_v) * 0.96F + 0.04F) * layers_.clearcoat.at(i));
  }
  out.gloss.set(i, out.gloss.at(i) + arriving * gloss);
}

}  // namespace

void reflect_layered(const Shot& shot, const LayerPoints& layers, SurfacePoints& points, Reflected& out,
                     LaneArray3& clearness) {
  LayeredShader shader(shot, layers, points);
  for (int i = 0; i < points.count; i += lanes) {
    shader.prepare(i);
    shader.add_surroundings(i, out, clearness);
  }
  Incoming incoming;
  for (const PunctualLight& light : shot.lighting.lights) {
    receive(light, points, incoming);
    for (int i = 0; i < points.count; i += lanes) shader.add_light(incoming, i, out);
  }
  for (Varying& channel : points.emissive.channels)
    channel.multiply(points.count, [&](int i) RASTR_INLINE { return shader.under_coat(i); });
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
