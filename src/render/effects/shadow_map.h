#pragma once

#include <vector>

#include "render/effects/depth_maps.h"

namespace rastr {

// The shadow maps (Williams, 1978) of a light in world space: one, or the six faces of a cube for a point
// light.
std::vector<ShadowMap> make_shadow_maps(const Light& light, Items casters, Sides sides,
                                        DepthMaps& depth_maps);

// Leaves out a floor, or a room's walls, that has everything else on its lit side. It shades nothing, and a
// map's texels are better spent on what does.
Items without_floors_and_walls(Items casters, const Light& light);

}  // namespace rastr
