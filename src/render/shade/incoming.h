#pragma once

#include "render/shade/lights.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// One light as a vector of points receives it.
struct IncomingLanes {
  Float3 to_light;  // of unit length
  Float strength;
};

// Calls use(incoming_at), where incoming_at(i) gives the IncomingLanes of a vector of the points. A
// directional light without shadows is the same everywhere, and gets a loop that knows so.
template <class Use>
HWY_INLINE void with_incoming(const PunctualLight& light, const SurfacePoints& points, const Use& use) {
  if (light.type == LightType::directional && light.shadows.empty()) {
    const Float3 to_light = splat(-light.direction);
    use([&](int /*i*/) RASTR_INLINE { return IncomingLanes{to_light, splat(1)}; });
    return;
  }
  Incoming in;
  receive(light, points, in);
  use([&](int i) RASTR_INLINE { return IncomingLanes{in.to_light(i), in.strength.at(i)}; });
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
