#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "golden/compare.h"

namespace rastr {

// Which object each pixel of a picture shows.
struct ObjectMap {
  Raster<uint32_t> ids;            // as Frame::ids
  std::vector<std::string> names;  // as object_names()
};

struct ChangedObject {
  uint32_t id = 0;  // 0 is the background
  std::string name;
  uint64_t pixels = 0;
  bool removed = false;
};

// What lies under the differing pixels, the most changed first. Objects that share a name count as one.
// `before` is the map of the expected picture, or empty. With it, a pixel goes to the object that it used to
// show if that was removed, or if only the background is left there. A new object in a removed one's place
// counts the pixel too.
std::vector<ChangedObject> find_changed_objects(const Raster<PixelState>& states, const ObjectMap& now,
                                                const ObjectMap& before = {});

}  // namespace rastr
