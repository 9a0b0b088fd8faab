#pragma once

#include "render/effects/depth_maps.h"

namespace rastr {

// A shadow map (Williams, 1978), for a directional or spot light in world space.
ShadowMap make_shadow_map(const Light& light, const Items& items, DepthMaps& depth_maps);

}  // namespace rastr
