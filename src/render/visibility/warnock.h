#pragma once

#include <functional>
#include <vector>

#include "render/geometry/screen.h"

namespace rastr {

struct PlacedFigure {
  const ScreenFigure* figure;
  const Draw* draw;
  Rect box;
};

using RegionSettler = std::function<void(const Rect& region, const std::vector<PlacedFigure>& figures)>;

// Warnock's subdivision. A region drops the figures that miss it or lie behind one that surrounds it, and is
// quartered until one figure is left or it is one pixel. `settle` gets each such region and its figures, in
// order.
void subdivide(const Rect& region, const std::vector<PlacedFigure>& figures, const RegionSettler& settle);

}  // namespace rastr
