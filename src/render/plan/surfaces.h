#pragma once

#include <map>
#include <utility>

#include "render/data/item.h"
#include "render/data/surface.h"
#include "scene/scene.h"

namespace rastr {

// Prepares each material once for a scene.
class Surfaces {
 public:
  explicit Surfaces(const Scene& scene) : scene_(scene) {}

  const Surface* of(const Item& item);
  // The mesh's vertex colours in the working space, or null when the item has none to use.
  const Vec4* vertex_colors(const Item& item);

 private:
  Surface make(const Material& material, bool alpha_is_coverage) const;

  const Scene& scene_;
  std::map<std::pair<const Material*, bool>, Surface> surfaces_;
  std::map<const Mesh*, Buffer<Vec4>> colors_;
};

}  // namespace rastr
