#pragma once

#include <span>
#include <vector>

#include "render/data/plan.h"
#include "render/plan/surfaces.h"

namespace rastr {

// How many items or draws a thread takes at a time.
inline constexpr size_t item_grain = 256;

// Frustum culling, by the mesh's box.
bool is_outside_view(const Item& item, const View& view);

std::vector<Draw> make_draws(std::span<const Item* const> items, const View& view, const ImageSettings& image,
                             const std::vector<ColorTarget>& targets, Surfaces& surfaces);

// Moves the transparent draws to the end, far to near, then numbers the draws and cuts them into runs.
void arrange_draws(Shot& shot);

}  // namespace rastr
