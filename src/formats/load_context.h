#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "platform/limits.h"

namespace rastr {

class AssetCache;

// The rules for loading one input, and the record of what that touched.
struct LoadContext {
  Limits limits;
  std::string root;             // when set, every file referred to must lie inside this folder
  AssetCache* cache = nullptr;  // shares meshes and textures between inputs

  std::vector<std::string> warnings;       // each names its file
  std::vector<std::string> files_read;     // the input and all that it refers to
  std::vector<std::string> files_missing;  // looked for in vain: the picture changes if one appears
  uint64_t texture_pixels = 0;             // so far, against limits.texture_pixels
};

}  // namespace rastr
