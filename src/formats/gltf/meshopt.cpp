#include "formats/gltf/meshopt.h"

#include "platform/error.h"

namespace rastr::gltf {
namespace {

// Zeros cost the vertex codec two bits for every 16 bytes, and in its version 1 for every 256. The index
// codecs do worse.
constexpr size_t best_meshopt_ratio = 64;
constexpr size_t best_version_1_ratio = 1024;

bool is_version_1(const MeshoptStream& stream) {
  return stream.mode == "ATTRIBUTES" && stream.bytes.starts_with('\xa1');
}

using MeshoptDecoder = bool (*)(std::string_view stream, size_t stride, std::span<char> out);

MeshoptDecoder decoder_of(const MeshoptStream& stream) {
  const bool index_sized = stream.stride == 2 || stream.stride == 4;
  if (stream.mode == "ATTRIBUTES" && stream.stride > 0 && stream.stride <= 256 && stream.stride % 4 == 0)
    return decode_attributes;
  if (stream.mode == "TRIANGLES" && index_sized && stream.count % 3 == 0) return decode_triangles;
  if (stream.mode == "INDICES" && index_sized) return decode_index_sequence;
  throw Error("the meshopt mode is unknown, or does not suit the count and byteStride");
}

}  // namespace

size_t decoded_size(const MeshoptStream& stream) {
  const size_t size = stream.count * stream.stride;
  if (size > stream.bytes.size() * (is_version_1(stream) ? best_version_1_ratio : best_meshopt_ratio))
    throw Error("the meshopt data is too short for its count");
  return size;
}

Buffer<char> decode_meshopt(const MeshoptStream& stream) {
  const MeshoptDecoder decoder = decoder_of(stream);
  const MeshoptFilter filter = meshopt_filter(stream.filter, stream.stride);
  Buffer<char> decoded(decoded_size(stream));
  if (decoded.empty()) return decoded;
  if (!decoder(stream.bytes, stream.stride, decoded)) throw Error("the meshopt data is damaged");
  if (filter != nullptr) filter(decoded);
  return decoded;
}

}  // namespace rastr::gltf
