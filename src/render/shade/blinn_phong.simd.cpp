#include <array>
#include <bit>
#include <span>

#include "render/shade/lights.h"
#include "render/shade/pyramid_sampling.h"
#include "render/shade/studio_light.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// One light's part at each fragment, before its colour.
struct LightShares {
  Vec3 color;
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
  const float least = surface.least_cosine;
  // Four vectors at a time share the loop over the bits.
  for (int i = 0; i < count; i += 4 * lanes) {
    Float bases[4];
    Float powers[4];
    for (int k = 0; k < 4; ++k) powers[k] = bases[k] = clamp(cosines.at(i + k * lanes), least, 1);
    for (unsigned bit = std::bit_floor(bits) / 2; bit != 0; bit /= 2) {
      for (Float& power : powers) power = power * power;
      for (int k = 0; k < 4 && (bits & bit) != 0; ++k) powers[k] = powers[k] * bases[k];
    }
    for (int k = 0; k < 4; ++k) cosines.set(i + k * lanes, powers[k]);
  }
}

void find_shares(const PunctualLight& light, const SurfacePoints& points, bool glossy, LightShares& out) {
  Incoming in;
  receive(light, points, in);
  out.color = light.color;
  const int count = points.count;
  for (int i = 0; i < count; i += lanes) {
    const Float3 normal = points.normal.at(i);
    const Float3 to_light = in.to_light(i);
    const Float facing = dot(normal, to_light);
    out.diffuse.set(i, where(is_positive(facing), facing * in.strength.at(i)));
    if (!glossy) continue;
    const Float3 halfway = to_light + points.to_viewer.at(i);
    out.highlight.set(i, dot(normal, halfway) / sqrt(dot(halfway, halfway)));
    out.strength.set(i, where(is_positive(facing), in.strength.at(i)));
  }
  if (glossy) raise(out.highlight, count, *points.surface);
}

// Lights are added two at a time, which halves the trips through `out`.
template <size_t Count, class Start>
HWY_INLINE void add_lights(const PunctualLight* lights, const SurfacePoints& points, const Start& start_at,
                           Reflected& out) {
  const bool glossy = points.surface->specular != Vec3(0);
  std::array<LightShares, Count> shares;
  for (size_t k = 0; k != Count; ++k) find_shares(lights[k], points, glossy, shares[k]);
  const int count = points.count;
  for (int i = 0; i < count; i += lanes) {
    auto [diffuse, gloss] = start_at(i);
    for (const LightShares& light : shares) {
      diffuse = diffuse + splat(light.color) * light.diffuse.at(i);
      if (glossy) gloss = gloss + splat(light.color) * (light.highlight.at(i) * light.strength.at(i));
    }
    out.diffuse.set(i, diffuse);
    out.gloss.set(i, gloss);
  }
}

template <class Start>
HWY_INLINE void add_up_to_two(std::span<const PunctualLight> lights, const SurfacePoints& points,
                              const Start& start_at, Reflected& out) {
  if (lights.empty()) add_lights<0>(lights.data(), points, start_at, out);
  if (lights.size() == 1) add_lights<1>(lights.data(), points, start_at, out);
  if (lights.size() > 1) add_lights<2>(lights.data(), points, start_at, out);
}

struct Sums {
  Float3 diffuse, gloss;
};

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
  const Float3 ambient = splat(lighting.ambient);
  const Float3 studio = splat(lighting.environment);
  const auto surroundings = [&](int i) RASTR_INLINE {
    const Float3 around = in_studio ? ambient + studio * studio_irradiance(points.normal.at(i)) : ambient;
    const Sums sums{around * points.ambient_occlusion.at(i), splat(Vec3(0))};
    return lighting.sky.sky == nullptr ? sums : with_sky(sums, lighting, points, i);
  };
  const auto so_far = [&](int i) RASTR_INLINE { return Sums{out.diffuse.at(i), out.gloss.at(i)}; };
  const std::span<const PunctualLight> lights = lighting.lights;
  add_up_to_two(lights, points, surroundings, out);
  for (size_t next = 2; next < lights.size(); next += 2)
    add_up_to_two(lights.subspan(next), points, so_far, out);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
