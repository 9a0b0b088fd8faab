#pragma once

#include <span>
#include <vector>

#include "render/data/plan.h"

namespace rastr {

// A light, and the maps of its shadow.
struct ShadowedLight {
  Light light;
  std::span<const ShadowMap> maps{};
  float sun_radius = 0;  // for a part of the sky
};

// The light as it stands in world space while `view` looks on.
Light in_world_space(Light light, const View& view);

// The pass's light that has a sky, or null.
const Light* sky_light_of(const Pass& pass);

// A sky that follows the camera turns about its own top, to keep its +z on the camera's side.
DMat3 world_from_sky(const Light& light, const Camera& camera);

// The pass's lights, and then its sky's suns as directional ones.
std::vector<ShadowedLight> lights_with_suns(const Pass& pass);

Lighting make_lighting(const std::vector<ShadowedLight>& lights, const Camera& camera, const View& view,
                       ColorSpace space);

// `light` has a sky, and shows it.
SkyBackground make_background(const Light& light, const Camera& camera, const View& view, ColorSpace space);

}  // namespace rastr
