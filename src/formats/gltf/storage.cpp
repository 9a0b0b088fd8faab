#include "formats/gltf/storage.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "formats/files/references.h"
#include "formats/gltf/meshopt.h"
#include "formats/text/stand_ins.h"
#include "formats/text/uri.h"

namespace rastr::gltf {
namespace {

constexpr std::array<char, 16 * sizeof(float)> zero_element{};

std::string_view cut_to_length(std::string_view bytes, size_t length) {
  if (bytes.size() >= length) return bytes.substr(0, length);
  refuse_stand_ins(bytes, "buffer");
  throw Error("the buffer is cut off: it has " + std::to_string(bytes.size()) + " of its " +
              std::to_string(length) + " bytes");
}

}  // namespace

std::string name_from_uri(const std::string& uri, const std::string& referrer, LoadContext& context) {
  // Some exporters write a name such as "100%25.png" as it is.
  const std::string decoded = percent_decode(uri);
  const bool literal =
      decoded != uri && !find_reference(referrer, decoded, context) && find_reference(referrer, uri, context);
  return literal ? uri : decoded;
}

Storage::Storage(const Document& document, std::optional<std::string_view> binary_chunk,
                 const std::string& path, LoadContext& context)
    : model_(document.model), limit_(context.limits.decompressed_bytes), buffers_(document.buffers.size()) {
  for (size_t index = 0; index < buffers_.size(); ++index) {
    const Resource& buffer = document.buffers[index];
    try {
      if (buffer.uri.empty() && (index > 0 || !binary_chunk))
        throw Error("the buffer has no uri and no data");
      const std::string_view bytes =
          buffer.uri.empty() ? binary_chunk.value_or("") : load(buffer.uri, path, context);
      buffers_[index].bytes = cut_to_length(bytes, buffer.byte_length);
      buffer_bytes_ = std::max(buffer_bytes_, buffer.byte_length);
    } catch (const Error& error) {
      buffers_[index].error =
          error.place().file.empty() ? Error(place_of("buffers", index), error.cause()) : error;
    }
  }
}

std::string_view Storage::load(const std::string& uri, const std::string& path, LoadContext& context) {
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
  spent_ += bytes;
  limit_.check(spent_);
}

std::string_view Storage::slice(int buffer, size_t offset, size_t length) const {
  const Loaded& loaded = item_at(buffers_, buffer, "buffers");
  if (loaded.error) throw Error(*loaded.error);
  if (offset + length > loaded.bytes.size()) throw Error("runs past the end of its buffer");
  return loaded.bytes.substr(offset, length);
}

std::string_view Storage::view(int index) {
  const tinygltf::BufferView& source = item_at(model_.bufferViews, index, "bufferViews");
  return at_place("bufferViews", index, [&] {
    const Extension meshopt(source.extensions, "EXT_meshopt_compression");
    if (!meshopt) return slice(source.buffer, source.byteOffset, source.byteLength);

    const std::lock_guard lock(mutex_);
    if (!decoded_views_.contains(index)) {
      const MeshoptStream stream{
          slice(meshopt["buffer"].index(), meshopt["byteOffset"].size(), meshopt["byteLength"].size()),
          meshopt["count"].size(), meshopt["byteStride"].size(), meshopt["mode"].text(),
          meshopt["filter"].text()};
      spend(decoded_size(stream));
      decoded_views_.emplace(index, decode_meshopt(stream));
    }
    const Buffer<char>& decoded = decoded_views_.at(index);
    return std::string_view(decoded.data(), decoded.size());
  });
}

// Offsets and counts fit 32 bits and strides 8, so the sums cannot overflow.
const char* Storage::elements(int view_index, size_t offset, size_t count, size_t stride, size_t size) {
  const std::string_view bytes = view(view_index);
  if (offset + (count == 0 ? 0 : (count - 1) * stride + size) > bytes.size()) {
    throw Error("its " + std::to_string(count) + " elements run past the end of its buffer view");
  }
  return bytes.data() + offset;
}

Accessor Storage::dense(const tinygltf::Accessor& source, size_t vouched_count) {
  Accessor result{.data = zero_element.data(),
                  .count = source.count,
                  .component = component_from(source.componentType),
                  .width = static_cast<size_t>(tinygltf::GetNumComponentsInType(source.type)),
                  .normalized = source.normalized};
  if (source.bufferView < 0) {
    if (source.count > std::max(vouched_count, buffer_bytes_)) {
      throw Error("claims " + std::to_string(source.count) +
                  " elements, but has no buffer view to hold them");
    }
    return result;
  }
  const size_t size = result.width * size_of(result.component);
  const size_t stride = item_at(model_.bufferViews, source.bufferView, "bufferViews").byteStride;
  if (stride != 0 && stride < size) throw Error("its elements are longer than its buffer view's byteStride");
  result.stride = std::max(stride, size);
  result.data = elements(source.bufferView, source.byteOffset, source.count, result.stride, size);
  return result;
}

Accessor Storage::patched(const Accessor& base, const tinygltf::Accessor& source) {
  const auto& sparse = source.sparse;
  const size_t size = base.width * size_of(base.component);
  Accessor places{.count = static_cast<size_t>(sparse.count),
                  .component = component_from(sparse.indices.componentType)};
  places.stride = size_of(places.component);
  places.data = elements(sparse.indices.bufferView, sparse.indices.byteOffset, places.count, places.stride,
                         places.stride);
  const char* value = elements(sparse.values.bufferView, sparse.values.byteOffset, places.count, size, size);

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

Accessor Storage::accessor(int index, size_t vouched_count) {
  const tinygltf::Accessor& source = item_at(model_.accessors, index, "accessors");
  return at_place("accessors", index, [&] {
    Accessor base = dense(source, vouched_count);
    if (!source.sparse.isSparse) return base;
    const std::lock_guard lock(mutex_);
    if (!sparse_accessors_.contains(index)) sparse_accessors_.emplace(index, patched(base, source));
    return sparse_accessors_.at(index);
  });
}

}  // namespace rastr::gltf
