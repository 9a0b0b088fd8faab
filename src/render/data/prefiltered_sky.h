#pragma once

#include <vector>

#include "render/data/pyramid.h"

namespace rastr {

// Of linear light with Rec. 709's primaries.
inline float sky_luminance(Vec3 color) {
  return glm::dot(color, Vec3(0.2126F, 0.7152F, 0.0722F));
}

// A part of the sky, as a light. Directions are the sky's own.
struct SkyCone {
  Vec3 direction;  // towards it
  Vec3 power;      // what it lights a white surface that faces it to
  float radius;    // in radians
};

// A sky made ready to light by.
struct PrefilteredSky {
  static constexpr int glossy_levels = 9;

  Pyramid background;  // the whole sky, as mipmaps
  // Small, bright sources are taken out of the rest and act as directional lights, for sharp shadows and
  // highlights.
  std::vector<SkyCone> suns;
  // The rest, convolved with GGX at roughness 0, 1/8 and so on to 1. The last lobe is a cosine, so that level
  // is also the diffuse irradiance.
  Pyramid glossy;
  Pyramid coarse;  // the rest at one small size
  Vec3 mean;       // over all directions, with the suns
};

}  // namespace rastr
