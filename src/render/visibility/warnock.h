#pragma once

#include <functional>
#include <vector>

#include "render/data/screen.h"

namespace rastr {

struct PlacedPrimitive {
  const ScreenPrimitive* primitive;
  const Draw* draw;
  Rect box;
};

using RegionSettler = std::function<void(const Rect& region, const std::vector<PlacedPrimitive>& primitives)>;

// Warnock's subdivision. A region drops the primitives that miss it or lie behind one that surrounds it, and
// is quartered until one primitive is left or it is one pixel. `settle` gets each such region and its
// primitives, in order.
void subdivide(const Rect& region, const std::vector<PlacedPrimitive>& primitives,
               const RegionSettler& settle);

}  // namespace rastr
