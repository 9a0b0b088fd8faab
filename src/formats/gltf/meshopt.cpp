#include "formats/gltf/meshopt.h"

#include <meshoptimizer.h>

#include "formats/gltf/meshopt_version_1.h"
#include "platform/error.h"
#include "platform/shared_library.h"

// The build gives the versioned name. This one comes only with the development package.
#ifndef RASTR_MESHOPT_LIBRARY
#define RASTR_MESHOPT_LIBRARY "libmeshoptimizer.so"
#endif

namespace rastr::gltf {
namespace {

// Zeros cost the vertex codec two bits for every 16 bytes, and in its version 1 for every 256. The index
// codecs do worse.
constexpr size_t best_meshopt_ratio = 64;
constexpr size_t best_version_1_ratio = 1024;

bool is_version_1(const MeshoptStream& stream) {
  return stream.mode == "ATTRIBUTES" && stream.bytes.starts_with('\xa1');
}

// The index decoders have this type too.
using MeshoptDecoder = decltype(meshopt_decodeVertexBuffer);
using MeshoptFilter = decltype(meshopt_decodeFilterExp);

// The library is packaged only in shared form, and linking it would add a millisecond to every run.
template <class Function>
Function* meshopt_function(const char* name) {
  static const SharedLibrary library(RASTR_MESHOPT_LIBRARY, "meshopt compression");
  return library.function<Function>(name);
}

// The library asserts these conditions, so they are checked first.
const char* decoder_name(const MeshoptStream& stream) {
  const bool index_sized = stream.stride == 2 || stream.stride == 4;
  if (stream.mode == "ATTRIBUTES" && stream.stride > 0 && stream.stride <= 256 && stream.stride % 4 == 0) {
    return "meshopt_decodeVertexBuffer";
  }
  if (stream.mode == "TRIANGLES" && index_sized && stream.count % 3 == 0) return "meshopt_decodeIndexBuffer";
  if (stream.mode == "INDICES" && index_sized) return "meshopt_decodeIndexSequence";
  throw Error("the meshopt mode is unknown, or does not suit the count and byteStride");
}

// Null where the library has nothing to do.
const char* filter_name(const MeshoptStream& stream) {
  if (stream.filter.empty() || stream.filter == "NONE") return nullptr;
  if (stream.filter == "COLOR" && (stream.stride == 4 || stream.stride == 8)) return nullptr;
  if (stream.filter == "OCTAHEDRAL" && (stream.stride == 4 || stream.stride == 8))
    return "meshopt_decodeFilterOct";
  if (stream.filter == "QUATERNION" && stream.stride == 8) return "meshopt_decodeFilterQuat";
  if (stream.filter == "EXPONENTIAL" && stream.stride % 4 == 0) return "meshopt_decodeFilterExp";
  throw Error("the meshopt filter is unknown, or does not suit the byteStride");
}

}  // namespace

size_t decoded_size(const MeshoptStream& stream) {
  const size_t size = stream.count * stream.stride;
  if (size > stream.bytes.size() * (is_version_1(stream) ? best_version_1_ratio : best_meshopt_ratio))
    throw Error("the meshopt data is too short for its count");
  return size;
}

Buffer<char> decode_meshopt(const MeshoptStream& stream) {
  const char* decoder = decoder_name(stream);
  const char* filter = filter_name(stream);
  Buffer<char> decoded(decoded_size(stream));
  if (decoded.empty()) return decoded;
  const auto* bytes = reinterpret_cast<const unsigned char*>(stream.bytes.data());
  const bool sound = is_version_1(stream)
                         ? decode_attributes_version_1(stream.bytes, stream.stride, decoded)
                         : meshopt_function<MeshoptDecoder>(decoder)(
                               decoded.data(), stream.count, stream.stride, bytes, stream.bytes.size()) == 0;
  if (!sound) throw Error("the meshopt data is damaged");
  if (stream.filter == "COLOR") decode_color_filter(decoded, stream.stride);
  if (filter != nullptr) meshopt_function<MeshoptFilter>(filter)(decoded.data(), stream.count, stream.stride);
  return decoded;
}

}  // namespace rastr::gltf
