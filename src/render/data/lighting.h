#pragma once

#include <optional>
#include <vector>

#include "image/image.h"
#include "render/data/view.h"
#include "scene/light.h"

namespace rastr {

// The window depth that a light sees, top row first.
struct ShadowMap {
  Raster<float> depth;
  DMat4 window_from_world{1};
  double texel_size = 1;  // in world units, where w is 1
  Shadow settings;
};

// For each texel over a viewport, the share of ambient light that arrives and the distance in view units.
struct SsaoMap {
  Raster<Vec2> texels;  // bottom row first, inside a frame one texel wide
  Vec2 origin{0};       // in window coordinates
  Vec2 texels_per_pixel{1};
  float radius = 1;  // in view units
};

// A light with a direction, in view space and working colours.
struct PunctualLight {
  LightType type = LightType::directional;
  Vec3 color{1};
  Vec3 direction{0, 0, -1};
  Vec3 position{0};
  Vec3 attenuation{1, 0, 0};
  float cos_outer = -1;
  float cos_inner = -1;
  float exponent = 0;

  const ShadowMap* shadow = nullptr;
  Mat4 shadow_from_view{1};
  float shadow_texel_size = 1;  // in view units, where the map's w is 1
};

struct Lighting {
  Vec3 ambient{0};
  Vec3 environment{0};
  std::vector<PunctualLight> lights;
  const SsaoMap* ssao = nullptr;
};

}  // namespace rastr
