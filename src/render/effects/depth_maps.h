#pragma once

#include <map>

#include "render/camera/make_view.h"
#include "render/plan/arena.h"
#include "render/plan/draws.h"
#include "render/simd/kernels.h"

namespace rastr {

// Whether the backs of single-sided faces count, as they do in a light's shadow map.
enum class Sides { both, as_seen };

// Draws the depth of solid items, for the effects that need more than a band can see.
class DepthMaps {
 public:
  DepthMaps(const Kernels& kernels, Surfaces& surfaces) : kernels_(kernels), surfaces_(surfaces) {}

  const Kernels& kernels() const { return kernels_; }

  // Window depth over the view's viewport, which starts at the origin. The top row comes first.
  Raster<float> draw(const Items& items, const View& view, Sides sides = Sides::both);

 private:
  const State* depth_state(const State& state, Sides sides);

  const Kernels& kernels_;
  Surfaces& surfaces_;
  std::map<std::pair<const State*, Sides>, State> states_;
};

// The items that stop light: not the transparent ones, nor those drawn for the sake of a stencil or a blend.
Items solid_items(const Items& items);

Items shadow_casters(const Items& items);

}  // namespace rastr
