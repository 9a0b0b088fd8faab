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
  bool decodes_after_mixing(const Mesh& mesh) const {
    return mesh.mixes_encoded_colors && !mesh.colors_are_linear &&
           scene_.image.color_space == ColorSpace::srgb;
  }
  // The mesh's vertex colours, in the working space unless they are decoded after mixing. Null when the item
  // has none to use.
  const Vec4* vertex_colors(const Item& item);

 private:
  Surface make(const Material& material, bool alpha_is_coverage) const;

  const Scene& scene_;
  std::map<std::pair<const Material*, bool>, Surface> surfaces_;
  std::map<const Mesh*, Buffer<Vec4>> colors_;
};

}  // namespace rastr
