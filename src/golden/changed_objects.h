#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "golden/compare.h"

namespace rastr {

struct ChangedObject {
  uint32_t id = 0;  // 0 is the background
  std::string name;
  uint64_t pixels = 0;
};

// What lies under the differing pixels, the most changed first. Objects that share a name count as one.
// `ids` is Frame::ids, and `names` is object_names().
std::vector<ChangedObject> find_changed_objects(const Raster<PixelState>& states, const Raster<uint32_t>& ids,
                                                const std::vector<std::string>& names);

}  // namespace rastr
