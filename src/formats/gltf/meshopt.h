#pragma once

#include <span>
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

// The codecs and filters of EXT_meshopt_compression and KHR_meshopt_compression, written from their
// specifications. Debian's meshoptimizer lacks what the second adds, and can't be linked statically.
// Each fills `out` with elements of `stride` bytes, and returns false if the stream is damaged. The stride of
// attributes is a multiple of 4 up to 256, and that of indices is 2 or 4.
bool decode_attributes(std::string_view stream, size_t stride, std::span<char> out);
bool decode_triangles(std::string_view stream, size_t stride, std::span<char> out);
bool decode_index_sequence(std::string_view stream, size_t stride, std::span<char> out);

// A filter works in place. It is null for "NONE". Throws for one that is unknown or does not suit the stride.
using MeshoptFilter = void (*)(std::span<char> elements);
MeshoptFilter meshopt_filter(std::string_view name, size_t stride);

}  // namespace rastr::gltf
