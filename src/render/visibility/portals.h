#pragma once

#include <vector>

#include "render/data/item.h"
#include "render/data/view.h"
#include "scene/scene.h"

namespace rastr {

// Portal culling with screen boxes (Luebke and Georges, 1995): the part of the screen in which each cell can
// be seen, through chains of portals from the eye's cell.
class PortalView {
 public:
  // A camera that is in no cell, or has a parallel projection, sees every cell.
  PortalView(const Scene& scene, const View& view);

  bool hides(const Item& item) const;

 private:
  const View& view_;
  std::vector<Rect> windows_;  // for each cell; none when all are seen
};

}  // namespace rastr
