#include "math/hash.h"
#include "render/shade/sampling.h"
#include "render/simd/functions.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// A fragment in a pattern's own units, with the size of its footprint along each axis.
struct Spot {
  Float3 at, width;

  HWY_INLINE Float widest() const { return max(max(width.x, width.y), width.z); }
};

// The mean over `width` of a wave that is 1 for the first `duty` of each unit and 0 for the rest: the
// difference of its integral at the two ends. That is an exact box filter, so a stripe never aliases.
HWY_INLINE Float filtered_pulse(Float at, Float width, float duty) {
  const auto integral = [&](Float x)
                            RASTR_INLINE { return floor(x) * duty + min(x - floor(x), splat(duty)); };
  at = at - floor(at);
  width = clamp(width, 1e-4F, 1e4F);
  return saturate((integral(at + width * 0.5F) - integral(at - width * 0.5F)) / width);
}

HWY_INLINE Float checker(const Spot& spot) {
  // The nudge keeps a flat face that lies on a cell's border inside one cell.
  const auto sign = [](Float at, Float width) RASTR_INLINE {
    return filtered_pulse(at * 0.5F + 2e-4F, width * 0.5F, 0.5F) * 2 - 1;
  };
  return 0.5F -
         sign(spot.at.x, spot.width.x) * sign(spot.at.y, spot.width.y) * sign(spot.at.z, spot.width.z) * 0.5F;
}

HWY_INLINE Float grid(const Spot& spot, float line_width, bool solid) {
  const auto off_line = [&](Float at, Float width) RASTR_INLINE {
    return 1.0F - filtered_pulse(at + line_width / 2, width, line_width);
  };
  const Float flat = off_line(spot.at.x, spot.width.x) * off_line(spot.at.y, spot.width.y);
  return 1.0F - (solid ? flat * off_line(spot.at.z, spot.width.z) : flat);
}

HWY_INLINE Int scrambled(Int bits) {
  bits = (bits ^ (shift_right<16>(bits) & 0xffff)) * 0x7feb352d;
  bits = (bits ^ (shift_right<15>(bits) & 0x1ffff)) * 0x2c1b3c6d;
  return bits ^ (shift_right<16>(bits) & 0xffff);
}

// Perlin's gradient noise, from about -1 to 1.
Float gradient_noise(const Float3& at, uint32_t seed) {
  const auto bounded = [](Float x) RASTR_INLINE { return clamp(x, -4e6F, 4e6F); };
  const Float3 cell{floor(bounded(at.x)), floor(bounded(at.y)), floor(bounded(at.z))};
  const Float3 within = Float3{bounded(at.x), bounded(at.y), bounded(at.z)} - cell;
  const auto corner = [&](int x, int y, int z) RASTR_INLINE {
    const Int bits =
        scrambled((nearest_int(cell.x) + x) * 0x1b873593 + (nearest_int(cell.y) + y) * 0x38b34ae5 +
                  (nearest_int(cell.z) + z) * 0x52dce729 + static_cast<int32_t>(seed));
    const Float3 gradient{to_float(bits & 1023), to_float(shift_right<10>(bits) & 1023),
                          to_float(shift_right<20>(bits) & 1023)};
    return dot(gradient - splat(Vec3(511.5F)), within - splat(Vec3(x, y, z)));
  };
  const auto ease = [](Float t) RASTR_INLINE { return t * t * t * polynomial(t, 10.0F, -15.0F, 6.0F); };
  const auto row = [&](int y, int z)
                       RASTR_INLINE { return mix(corner(0, y, z), corner(1, y, z), ease(within.x)); };
  const auto face = [&](int z) RASTR_INLINE { return mix(row(0, z), row(1, z), ease(within.y)); };
  return mix(face(0), face(1), ease(within.z)) * (1.5F / 511.5F);
}

// Octaves too fine for the footprint fade to their mean, which is 0.
Float fractal_noise(const Procedural& pattern, Float3 at, Float width) {
  Float sum = splat(0);
  float amplitude = 1;
  for (int octave = 0; octave < pattern.octaves; ++octave) {
    const Float kept = 1.0F - smoothstep(width * 2 - 0.5F);
    if (!any(is_positive(kept))) break;
    at =
        at + splat(Vec3(0.37F, 0.71F, 0.13F));  // noise is 0 on the lattice, so octaves keep off each other's
    sum = sum + gradient_noise(at, hash_combine(pattern.seed, octave)) * kept * amplitude;
    at = at * splat(2);
    width = width * 2;
    amplitude /= 2;
  }
  return sum;
}

// A smooth wave from 0 at whole numbers to 1 between them.
HWY_INLINE Float wave(Float phase) {
  return smoothstep(abs(phase - round(phase)) * 2);
}

// Bands that are thinner than the footprint fade to `mean`.
HWY_INLINE Float faded(Float bands, float mean, Float width) {
  return mix(bands, splat(mean), smoothstep(width * 2 - 0.3F));
}

HWY_INLINE Float wood(const Procedural& pattern, const Spot& spot, bool solid) {
  const Float across = solid ? spot.at.z : spot.at.y;
  const Float3 grain = spot.at * splat(solid ? Vec3(0.5F, 0.1F, 0.5F) : Vec3(0.5F));
  const Float ring = sqrt(spot.at.x * spot.at.x + across * across) +
                     fractal_noise(pattern, grain, spot.widest() * 0.5F) * (0.45F * pattern.turbulence);
  const Float band = wave(ring);
  return faded(band * band, 13.0F / 35, spot.widest() * (1 + 0.5F * pattern.turbulence));
}

HWY_INLINE Float marble(const Procedural& pattern, const Spot& spot) {
  const Float phase =
      (spot.at.x + spot.at.y * 0.5F + spot.at.z * 0.25F) * 0.5F +
      fractal_noise(pattern, spot.at * splat(0.4F), spot.widest() * 0.4F) * pattern.turbulence;
  const Float vein = wave(phase) * wave(phase);
  return faded(1.0F - vein * vein, 0.7337F, spot.widest() * (0.8F + pattern.turbulence));
}

}  // namespace

void sample_procedural(const Sampler& sampler, const Gradient3& coordinates, int count, Rgba& out) {
  const Procedural& pattern = *sampler.texture->procedural;
  const bool solid =
      sampler.texture->mapping == Mapping::object || sampler.texture->mapping == Mapping::bounds;
  const Float frequency = splat(pattern.frequency);
  const Float blur = frequency * exp2(splat(sampler.texture->lod_bias));
  for (int i = 0; i < count; i += lanes) {
    const Float3 across = coordinates.per_x.at(i);
    const Float3 up = coordinates.per_y.at(i);
    const Float3 squares = across * across + up * up;
    const Spot spot{coordinates.at.at(i) * frequency,
                    Float3{sqrt(squares.x), sqrt(squares.y), sqrt(squares.z)} * blur};
    Float share = coordinates.at.x.at(i);
    switch (pattern.pattern) {
      case Pattern::checker:
        share = checker(spot);
        break;
      case Pattern::grid:
        share = grid(spot, pattern.line_width, solid);
        break;
      case Pattern::gradient:
        break;
      case Pattern::noise:
        share = fractal_noise(pattern, spot.at, spot.widest()) * 0.5F + 0.5F;
        break;
      case Pattern::wood:
        share = wood(pattern, spot, solid);
        break;
      case Pattern::marble:
        share = marble(pattern, spot);
        break;
    }
    for (int c = 0; c < 4; ++c)
      out.channels[c].set(i, mix(splat(sampler.colors[0][c]), splat(sampler.colors[1][c]), saturate(share)));
  }
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
