#include "formats/gltf/storage.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "formats/files/references.h"
#include "formats/gltf/meshopt.h"
#include "formats/text/failed_download.h"
#include "formats/text/text.h"
#include "formats/text/uri.h"

namespace rastr::gltf {
namespace {

constexpr std::array<char, 16 * sizeof(float)> zero_element{};

std::string_view cut_to_length(std::string_view bytes, size_t length) {
  if (bytes.size() >= length) return bytes.substr(0, length);
  refuse_failed_download(bytes, "buffer");
  throw Error("the buffer is cut off: it has " + std::to_string(bytes.size()) + " of its " +
              std::to_string(length) + " bytes");
}

size_t width_of(Value type) {
  constexpr std::array<std::pair<std::string_view, size_t>, 7> widths = {
      {{"SCALAR", 1}, {"VEC2", 2}, {"VEC3", 3}, {"VEC4", 4}, {"MAT2", 4}, {"MAT3", 9}, {"MAT4", 16}}};
  for (const auto& [name, width] : widths) {
    if (type.text() == name) return width;
  }
  type.refuse("unknown type " + quoted_word(type.text()));
}

}  // namespace

std::string name_from_uri(std::string_view uri, const std::string& referrer, LoadContext context) {
  // Some exporters write a name such as "100%25.png" as it is.
  const std::string decoded = percent_decode(uri);
  const bool literal =
      decoded != uri && !find_reference(referrer, decoded, context) && find_reference(referrer, uri, context);
  return literal ? std::string(uri) : decoded;
}

Storage::Storage(Value root, std::optional<std::string_view> binary_chunk, const std::string& path,
                 LoadContext context)
    : limit_(context.limits.decompressed_bytes) {
  for (const Value buffer : root["buffers"].items()) {
    const std::string_view uri = buffer["uri"].text();
    const size_t length = buffer["byteLength"].count();
    Loaded& loaded = buffers_.emplace_back();
    try {
      if (uri.empty() && (buffer.position() > 0 || !binary_chunk))
        throw Error("the buffer has no uri and no data");
      loaded.bytes =
          cut_to_length(uri.empty() ? binary_chunk.value_or("") : load(uri, path, context), length);
      buffer_bytes_ = std::max(buffer_bytes_, length);
    } catch (const Error& error) {
      loaded.error = error.place().file.empty() ? error.at(buffer.place()) : error;
    }
  }
}

std::string_view Storage::load(std::string_view uri, const std::string& path, LoadContext context) {
  if (is_data_uri(uri)) return embedded_.emplace_back(decode_data_uri(uri)).view();
  const std::string name = name_from_uri(uri, path, context);
  const std::optional<std::string> file = find_reference(path, name, context);
  if (!file) throw Error("the buffer's file \"" + name + "\" is missing");
  if (!files_.contains(*file)) files_.emplace(*file, read_file(*file, context));
  return files_.at(*file).view();
}

void Storage::check_intact() const {
  for (const auto& [path, bytes] : files_) bytes.check_intact();
}

void Storage::spend(uint64_t bytes) {
  const std::lock_guard lock(mutex_);
  limit_.check(spent_ + bytes);
  spent_ += bytes;
}

// The bytes of a buffer view, or of its compressed form.
std::string_view Storage::slice(Value range) const {
  const Loaded& loaded = buffers_[range.required("buffer").referent("buffers").position()];
  if (loaded.error) throw Error(*loaded.error);
  const size_t offset = range["byteOffset"].count();
  const size_t length = range.required("byteLength").count();
  if (offset + length > loaded.bytes.size()) throw Error("runs past the end of its buffer");
  return loaded.bytes.substr(offset, length);
}

std::string_view Storage::view(Value reference) {
  const Value source = reference.referent("bufferViews");
  return source.locating_errors([&] {
    Value meshopt = source.extension("KHR_meshopt_compression");
    if (!meshopt) meshopt = source.extension("EXT_meshopt_compression");
    if (!meshopt) return slice(source);

    const std::lock_guard lock(mutex_);
    if (!decoded_views_.contains(source.position())) {
      const MeshoptStream stream{slice(meshopt), meshopt["count"].count(), meshopt["byteStride"].count(),
                                 meshopt["mode"].text(), meshopt["filter"].text("NONE")};
      spend(decoded_size(stream));
      decoded_views_.emplace(source.position(), decode_meshopt(stream));
    }
    const Buffer<char>& decoded = decoded_views_.at(source.position());
    return std::string_view(decoded.data(), decoded.size());
  });
}

// `owner` has a bufferView and a byteOffset. Offsets and counts fit 32 bits and strides 8, so the sums cannot
// overflow.
const char* Storage::elements(Value owner, size_t count, size_t stride, size_t size) {
  const std::string_view bytes = view(owner.required("bufferView"));
  const size_t offset = owner["byteOffset"].count();
  if (offset + (count == 0 ? 0 : (count - 1) * stride + size) > bytes.size()) {
    throw Error("its " + std::to_string(count) + " elements run past the end of its buffer view");
  }
  return bytes.data() + offset;
}

Accessor Storage::dense(Value source, size_t vouched_count) {
  constexpr size_t longest_stride = 252;
  Accessor result{.data = zero_element.data(),
                  .count = source.required("count").count(),
                  .component = component_from(source.required("componentType").index()),
                  .width = width_of(source.required("type")),
                  .normalized = source["normalized"].flag(false)};
  if (!source["bufferView"]) {
    if (result.count > std::max(vouched_count, buffer_bytes_)) {
      throw Error("claims " + std::to_string(result.count) +
                  " elements, but has no buffer view to hold them");
    }
    return result;
  }
  const size_t size = result.width * size_of(result.component);
  const Value given_stride = source["bufferView"].referent("bufferViews")["byteStride"];
  const size_t stride = given_stride.count();
  if (stride > longest_stride) given_stride.refuse("must be at most " + std::to_string(longest_stride));
  if (stride != 0 && stride < size) throw Error("its elements are longer than its buffer view's byteStride");
  result.stride = std::max(stride, size);
  result.data = elements(source, result.count, result.stride, size);
  return result;
}

Accessor Storage::patched(const Accessor& base, Value sparse) {
  const size_t size = base.width * size_of(base.component);
  const Value indices = sparse.required("indices");
  Accessor places{.count = sparse.required("count").count(),
                  .component = component_from(indices.required("componentType").index())};
  places.stride = size_of(places.component);
  places.data = elements(indices, places.count, places.stride, places.stride);
  const char* value = elements(sparse.required("values"), places.count, size, size);

  spend((base.count + places.count) * size);
  auto bytes = std::make_shared<std::string>(base.count * size, '\0');
  for (size_t i = 0; i < base.count; ++i) std::memcpy(&(*bytes)[i * size], base.data + i * base.stride, size);
  for (const uint32_t place : read_indices(places)) {
    if (place >= base.count) throw Error("sparse index " + std::to_string(place) + " is out of range");
    std::memcpy(&(*bytes)[place * size], value, size);
    value += size;
  }
  return {bytes->data(), base.count, size, base.component, base.width, base.normalized, bytes};
}

Accessor Storage::accessor(Value reference, size_t vouched_count) {
  const Value source = reference.referent("accessors");
  return source.locating_errors([&] {
    Accessor base = dense(source, vouched_count);
    if (!source["sparse"]) return base;
    const std::lock_guard lock(mutex_);
    if (!sparse_accessors_.contains(source.position()))
      sparse_accessors_.emplace(source.position(), patched(base, source["sparse"]));
    return sparse_accessors_.at(source.position());
  });
}

}  // namespace rastr::gltf
