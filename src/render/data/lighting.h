#pragma once

#include <vector>

#include "image/image.h"
#include "render/data/prefiltered_sky.h"
#include "render/data/view.h"
#include "scene/light.h"

namespace rastr {

// The window depth that a light sees, top row first.
struct ShadowMap {
  Raster<float> depth;
  DMat4 window_from_world{1};
  double texel_size = 1;  // in world units, where w is 1
  Shadow settings;
  DVec3 axis{0};
};

// Where a map of the viewport lies in the window.
struct MapPlacement {
  Vec2 origin{0};
  Vec2 texels_per_pixel{1};
};

// For each texel over a viewport, the share of ambient light that arrives and the distance in view units.
struct SsaoMap {
  Raster<Vec2> texels;  // bottom row first, inside a frame one texel wide
  MapPlacement placement;
  float radius = 1;  // in view units
};

// The same for a sky. A texel has the shares that arrive of its diffuse light, of all directions alike, and
// of its reflection, and then the distance.
struct SkyVisibilityMap {
  Raster<Vec4> texels;
  MapPlacement placement;
  float depth_tolerance = 1;  // in view units
};

// What lies behind a shot's glass, without what stands before it.
struct Backdrop {
  Pyramid radiance;  // with premultiplied alpha
  // Red holds how far a refracted ray strays before it meets something: from 0, up to 1 where it reaches the
  // sky. Red is premultiplied by a weight, which green holds.
  Pyramid gap;
  Mat4 place_from_view{1};  // homogeneous, to shares of its size from its top left
  float texels_per_radian = 1;
};

struct SkyLight {
  const PrefilteredSky* sky = nullptr;  // null for none
  Vec3 color{1};
  Mat3 sky_from_view{1};
};

struct ShadowView {
  const ShadowMap* map = nullptr;
  Mat4 map_from_view{1};
  float texel_size = 1;  // in view units, where the map's w is 1
  Vec3 axis{0};          // the way that the map looks
};

// A light with a direction, in view space and working colours.
struct PunctualLight {
  LightType type = LightType::directional;
  Vec3 color{1};
  Vec3 direction{0, 0, -1};
  Vec3 position{0};
  Vec3 attenuation{1, 0, 0};
  float inverse_range = 0;
  float cos_outer = -1;
  float cos_inner = -1;
  float exponent = 0;

  float sun_radius = 0;             // in radians, for a part of the sky
  std::vector<ShadowView> shadows;  // none, one, or a point light's six
};

struct Lighting {
  Vec3 ambient{0};
  Vec3 environment{0};
  SkyLight sky;
  std::vector<PunctualLight> lights;
  const SsaoMap* ssao = nullptr;
  const SkyVisibilityMap* sky_visibility = nullptr;
  const Backdrop* backdrop = nullptr;
  const Pyramid* ggx_albedo = nullptr;  // set when a surface needs it
  // The scale and offset from the window coordinates being drawn to those that the maps above were made for.
  // The two differ only while a backdrop is drawn.
  Vec2 pixel_size{1};
  Vec2 window_origin{0};
};

}  // namespace rastr
