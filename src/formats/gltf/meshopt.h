#pragma once

#include <string_view>

#include "platform/buffer.h"

namespace rastr::gltf {

// A buffer view under EXT_meshopt_compression or KHR_meshopt_compression.
struct MeshoptStream {
  std::string_view bytes;
  size_t count;
  size_t stride;
  std::string_view mode;
  std::string_view filter;
};

// Both throw when the stream's description breaks the extension's rules.
size_t decoded_size(const MeshoptStream& stream);
Buffer<char> decode_meshopt(const MeshoptStream& stream);

}  // namespace rastr::gltf
