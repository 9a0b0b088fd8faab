#pragma once

#include "render/shade/lights.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// One light as a vector of points receives it.
struct IncomingLanes {
  Float3 to_light;  // of unit length
  Float strength;
};

// A light at a point, before its cone and shadows.
class PointSource {
 public:
  explicit PointSource(const PunctualLight& light)
      : from_(splat(light.position)),
        attenuation_(splat(light.attenuation)),
        inverse_range_(light.inverse_range) {}

  HWY_INLINE IncomingLanes at(const Float3& position) const {
    const Float3 offset = from_ - position;
    const Float squared = max(dot(offset, offset), splat(1e-30F));
    const Float distance = sqrt(squared);
    const Float falloff =
        max(squared * attenuation_.z + (distance * attenuation_.y + attenuation_.x), splat(1e-15F));
    const Float inverse_of_both = 1.0F / (distance * falloff);
    IncomingLanes light{offset * (inverse_of_both * falloff), inverse_of_both * distance};
    if (inverse_range_ != 0) {
      const Float reached = min(squared * (inverse_range_ * inverse_range_), splat(1));
      light.strength = light.strength * (1.0F - reached * reached);
    }
    return light;
  }

 private:
  Float3 from_, attenuation_;
  float inverse_range_;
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
  const int direction_mask = in.parallel ? 0 : -1;
  use([&](int i) RASTR_INLINE {
    return IncomingLanes{in.directions.at(i & direction_mask), in.strength.at(i)};
  });
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
