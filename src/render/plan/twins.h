#pragma once

#include <span>
#include <vector>

#include "render/data/item.h"

namespace rastr {

// Exporters give a face two sides by writing it twice, back to back, and the two then fight for the depth
// buffer. This finds such twins among the items of one object, wherever they would look different. For each
// item it returns a flag for each triangle, or an empty list when it has no twins.
std::vector<Buffer<uint8_t>> find_twins(std::span<const Item> items);

}  // namespace rastr
