#include <array>
#include <bit>
#include <span>

#include "render/shade/incoming.h"
#include "render/shade/pyramid_sampling.h"
#include "render/shade/studio_light.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// One light's part at each fragment, before its colour.
struct LightShares {
  LaneArray diffuse;
  LaneArray highlight;  // the cosine at first
  LaneArray strength;
};

// Raises cosines to the shininess. A whole exponent, which nearly all are, takes a few multiplications.
void raise(LaneArray& cosines, int count, const Surface& surface) {
  const float exponent = surface.material->shininess;
  if (exponent < 1 || exponent > 4096 || exponent != std::floor(exponent)) {
    for (int i = 0; i < count; i += lanes) cosines.set(i, pow(cosines.at(i), exponent));
    return;
  }
  const auto bits = static_cast<unsigned>(exponent);
  const float least = surface.min_cosine;
  // Several vectors at a time share the loop over the bits.
  constexpr int together = 8;
  static_assert(batch_size % (together * lanes) == 0);
  for (int i = 0; i < count; i += together * lanes) {
    const auto base = [&](int k) RASTR_INLINE { return clamp(cosines.at(i + k * lanes), least, 1); };
    Float powers[together];
    for (int k = 0; k < together; ++k) powers[k] = base(k);
    for (unsigned bit = std::bit_floor(bits) / 2; bit != 0; bit /= 2) {
      for (Float& power : powers) power = power * power;
      if ((bits & bit) == 0) continue;
      for (int k = 0; k < together; ++k) powers[k] = powers[k] * base(k);
    }
    for (int k = 0; k < together; ++k) cosines.set(i + k * lanes, powers[k]);
  }
}

template <bool Glossy>
void find_shares(const PunctualLight& light, const SurfacePoints& points, LightShares& out) {
  const int count = points.count;
  with_incoming(light, points, [&](const auto& incoming_at) RASTR_INLINE {
    for (int i = 0; i < count; i += lanes) {
      const Float3 normal = points.normal.at(i);
      const IncomingLanes in = incoming_at(i);
      const Float facing = dot(normal, in.to_light);
      out.diffuse.set(i, where(is_positive(facing), facing * in.strength));
      if (!Glossy) continue;
      const Float3 halfway = in.to_light + points.to_viewer.at(i);
      out.highlight.set(i, dot(normal, halfway) / sqrt(dot(halfway, halfway)));
      out.strength.set(i, where(is_positive(facing), in.strength));
    }
  });
  if (Glossy) raise(out.highlight, count, *points.surface);
}

struct Sums {
  Float3 diffuse, gloss;
};

// Adds lights to start_at(i), and hands the sums to finish(i, sums).
template <size_t Count, bool Glossy, class Start, class Finish>
HWY_INLINE void add_lights(const PunctualLight* lights, const SurfacePoints& points, const Start& start_at,
                           const Finish& finish) {
  std::array<LightShares, Count> shares;
  std::array<Float3, Count> colors;
  for (size_t k = 0; k != Count; ++k) {
    find_shares<Glossy>(lights[k], points, shares[k]);
    colors[k] = splat(lights[k].color);
  }
  for (int i = 0, count = points.count; i < count; i += lanes) {
    Sums sums = start_at(i);
#pragma GCC unroll 2
    for (size_t k = 0; k != Count; ++k) {
      const LightShares& light = shares[k];
      sums.diffuse = sums.diffuse + colors[k] * light.diffuse.at(i);
      if (Glossy) sums.gloss = sums.gloss + colors[k] * (light.highlight.at(i) * light.strength.at(i));
    }
    finish(i, sums);
  }
}

// Lights are added two at a time, which halves the trips through memory.
template <class Start, class Finish>
HWY_INLINE void add_up_to_two(std::span<const PunctualLight> lights, const SurfacePoints& points,
                              const Start& start_at, const Finish& finish) {
  const bool glossy = points.surface->specular != Vec3(0);
  if (lights.empty()) {
    add_lights<0, false>(lights.data(), points, start_at, finish);
  } else if (lights.size() == 1) {
    glossy ? add_lights<1, true>(lights.data(), points, start_at, finish)
           : add_lights<1, false>(lights.data(), points, start_at, finish);
  } else {
    glossy ? add_lights<2, true>(lights.data(), points, start_at, finish)
           : add_lights<2, false>(lights.data(), points, start_at, finish);
  }
}

// A highlight of exponent n is as wide as GGX's with alpha^2 = 2 / (n + 2), and gathers 8 / (n + 2) of an
// even sky.
Sums with_sky(Sums sums, const Lighting& lighting, const SurfacePoints& points, int i) {
  const Float3 normal = points.normal.at(i);
  sums.diffuse = sums.diffuse + sky_diffuse_light(lighting, points, i, normal);
  if (points.surface->specular == Vec3(0)) return sums;
  const float alpha_squared = 2 / (points.surface->material->shininess + 2);
  const Float3 mirrored = normal * (dot(normal, points.to_viewer.at(i)) * 2) - points.to_viewer.at(i);
  const Float3 radiance = sky_radiance(lighting.sky, mirrored, splat(std::sqrt(std::sqrt(alpha_squared))));
  sums.gloss = sky_specular_light(lighting, points, i, radiance) * splat(std::min(4 * alpha_squared, 1.0F));
  return sums;
}

}  // namespace

void reflect_blinn_phong(const Lighting& lighting, const SurfacePoints& points, Reflected& out) {
  const bool in_studio = lighting.environment != Vec3(0);
  const bool has_sky = lighting.sky.sky != nullptr;
  const Float3 ambient = splat(lighting.ambient);
  const Float3 studio = splat(lighting.environment);
  const auto keep = [&](int i, const Sums& sums) RASTR_INLINE {
    out.diffuse.set(i, sums.diffuse);
    out.gloss.set(i, sums.gloss);
  };
  for (int i = 0, count = points.count; i < count; i += lanes) {
    const Float3 around = in_studio ? ambient + studio * studio_irradiance(points.normal.at(i)) : ambient;
    const Sums sums{around * points.ambient_occlusion.at(i), splat(Vec3(0))};
    keep(i, has_sky ? with_sky(sums, lighting, points, i) : sums);
  }
  const auto so_far = [&](int i) RASTR_INLINE { return Sums{out.diffuse.at(i), out.gloss.at(i)}; };
  const std::span<const PunctualLight> lights = lighting.lights;
  for (size_t next = 0; next < lights.size(); next += 2)
    add_up_to_two(lights.subspan(next), points, so_far, keep);
}

bool is_plain_blinn_phong(const Lighting& lighting, const SurfacePoints& points) {
  return lighting.lights.size() <= 2 && lighting.environment == Vec3(0) && lighting.sky.sky == nullptr &&
         points.ambient_occlusion.is_uniform() && points.specular.is_uniform() &&
         points.emissive.is_uniform();
}

void shade_plain_blinn_phong(const Lighting& lighting, const SurfacePoints& points, Rgba& color) {
  const Sums ambient{splat(lighting.ambient) * points.ambient_occlusion.at(0), splat(Vec3(0))};
  const Float3 specular = points.specular.at(0);
  const Float3 emissive = points.emissive.at(0);
  add_up_to_two(
      lighting.lights, points, [&](int /*i*/) RASTR_INLINE { return ambient; },
      [&](int i, const Sums& sums) RASTR_INLINE {
        color.set_rgb(i, saturate(emissive + (points.base.rgb(i) * sums.diffuse + specular * sums.gloss)));
      });
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
