#pragma once

#include <span>

#include "render/effects/depth_maps.h"

namespace rastr {

inline bool is_glass_draw(const Draw& draw) {
  return is_transmissive(*draw.item->material);
}

// Draws what the glass of `shot` shows, in at most `max_texels`: the `earlier` shots of its frame, and then
// all of its own that lies behind the nearest glass. That includes one more layer of glass, found by depth
// peeling (Everitt, 2001).
Backdrop make_backdrop(const Shot& shot, std::span<const Shot> earlier, const ImageSettings& image,
                       size_t max_texels, DepthMaps& depth_maps);

}  // namespace rastr
