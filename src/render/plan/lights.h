#pragma once

#include <vector>

#include "render/data/lighting.h"

namespace rastr {

// The light as it stands in world space while `view` looks on.
Light in_world_space(Light light, const View& view);

// `shadows` has an entry, or null, for each light.
Lighting make_lighting(const std::vector<Light>& lights, const std::vector<const ShadowMap*>& shadows,
                       const View& view, ColorSpace space);

}  // namespace rastr
