#include <bit>

#include "render/shade/environment.h"
#include "render/shade/lights.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// Raises cosines to the shininess. A whole exponent, which nearly all are, takes a few multiplications.
void raise(Plane& cosines, int count, const Surface& surface) {
  const float exponent = surface.material->shininess;
  if (exponent < 1 || exponent > 4096 || exponent != std::floor(exponent)) {
    for (int i = 0; i < count; i += lanes) cosines.set(i, pow(cosines.at(i), exponent));
    return;
  }
  const auto bits = static_cast<unsigned>(exponent);
  const unsigned second_bit = std::bit_floor(bits) / 2;
  const float least = surface.least_cosine;
  for (int i = 0; i < count; i += lanes) {
    const Float base = clamp(cosines.at(i), least, 1);
    Float power = base;
    for (unsigned bit = second_bit; bit != 0; bit /= 2)
      power = (bits & bit) != 0 ? power * power * base : power * power;
    cosines.set(i, power);
  }
}

void add_lamp(const Incoming& in, const SurfacePoints& points, bool glossy, Reflected& out) {
  const Float3 color = splat(in.lamp->color);
  Plane cosines;
  Plane strengths;
  for (int i = 0; i < points.count; i += lanes) {
    const Float3 normal = points.normal.at(i);
    const Float3 to_lamp = in.to_lamp.at(i);
    const Float facing = dot(normal, to_lamp);
    const Float strength = where(is_positive(facing), in.strength.at(i));
    out.diffuse.set(i, out.diffuse.at(i) + color * (max(facing, splat(0)) * strength));
    if (!glossy) continue;
    const Float3 halfway = to_lamp + points.to_viewer.at(i);
    cosines.set(i, dot(normal, halfway) * inverse_length(dot(halfway, halfway)));
    strengths.set(i, strength);
  }
  if (!glossy) return;
  raise(cosines, points.count, *points.surface);
  for (int i = 0; i < points.count; i += lanes)
    out.gloss.set(i, out.gloss.at(i) + color * (cosines.at(i) * strengths.at(i)));
}

}  // namespace

void reflect_blinn_phong(const Lighting& lighting, const SurfacePoints& points, Reflected& out) {
  const bool in_studio = lighting.environment != Vec3(0);
  const Float3 ambient = splat(lighting.ambient);
  for (int i = 0; i < points.count; i += lanes) {
    const Float3 around =
        in_studio ? ambient + splat(lighting.environment) * studio_irradiance(points.normal.at(i)) : ambient;
    out.diffuse.set(i, around * points.openness.at(i));
    out.gloss.set(i, splat(Vec3(0)));
  }
  Incoming incoming;
  for (const Lamp& lamp : lighting.lamps) {
    receive(lamp, points, incoming);
    add_lamp(incoming, points, points.surface->specular != Vec3(0), out);
  }
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
