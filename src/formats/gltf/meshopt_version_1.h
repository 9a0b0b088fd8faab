#pragma once

#include <span>
#include <string_view>

// What KHR_meshopt_compression adds to EXT_meshopt_compression, written from its specification. The
// meshoptimizer of Debian 12 and 13 has neither part.
namespace rastr::gltf {

// Fills `out` with elements of `stride` bytes, which is a multiple of 4 up to 256. Returns false if the
// stream is damaged.
bool decode_attributes_version_1(std::string_view stream, size_t stride, std::span<char> out);

// Turns YCoCg and alpha into RGBA, in place. `stride` is 4 or 8.
void decode_color_filter(std::span<char> elements, size_t stride);

}  // namespace rastr::gltf
