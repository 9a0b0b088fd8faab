#pragma once

#include <map>
#include <optional>

#include "render/effects/sky_shadow.h"
#include "render/plan/lights.h"

namespace rastr {

// Makes the lighting of shots, with the maps that it needs, and shares those where it can.
class LightingMaker {
 public:
  // `shots` is how many will be kept at once: the more there are, the smaller their maps of the screen.
  LightingMaker(const ImageSettings& image, size_t shots, DepthMaps& depth_maps, Arena& arena);

  // Null unless the pass has a sky that casts shadows. It lasts until this is called for other items.
  const SkyShadows* sky_shadows(const Pass& pass, const Items& items);

  Lighting light(const Pass& pass, const Items& items, const View& view);

 private:
  const ImageSettings& image_;
  int largest_visibility_map_;
  DepthMaps& depth_maps_;
  Arena& arena_;
  // By items and light. The maps of a light in world space serve every view.
  std::map<std::pair<const Items*, size_t>, std::span<const ShadowMap>> world_shadows_;
  const Items* sky_items_ = nullptr;
  std::optional<SkyShadows> sky_shadows_;
};

}  // namespace rastr
