#include "importers/common/glb_writer.h"

#include <array>
#include <cmath>

#include "formats/text/text.h"
#include "platform/error.h"
#include "platform/number_text.h"

namespace rastr::importer {
namespace {

void append_word(std::string& bytes, size_t word) {
  for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(word >> shift);
}

void pad_to_word(std::string& bytes, char filler) {
  bytes.resize((bytes.size() + 3) / 4 * 4, filler);
}

}  // namespace

std::string json_number(double value) {
  return std::isfinite(value) ? shortest_text(value) : "0";
}

std::string json_numbers(const std::vector<double>& values) {
  std::vector<std::string> items;
  items.reserve(values.size());
  for (const double value : values) items.push_back(json_number(value));
  return json_array(items);
}

std::string json_indices(const std::vector<size_t>& indices) {
  std::vector<std::string> items;
  items.reserve(indices.size());
  for (const size_t index : indices) items.push_back(std::to_string(index));
  return json_array(items);
}

std::string json_array(const std::vector<std::string>& items) {
  return "[" + join(items, ",") + "]";
}

std::string json_name(std::string_view name) {
  return quote_json(to_utf8(name));
}

size_t gltf_mode(size_t corners) {
  return corners == 3 ? 4 : corners - 1;
}

size_t GlbWriter::add(const std::string& list, const JsonObject& item) {
  std::vector<std::string>& items = lists_[list];
  items.push_back(item.json());
  return items.size() - 1;
}

size_t GlbWriter::add_view(std::string_view bytes) {
  const size_t offset = buffer_.size();
  buffer_ += bytes;
  pad_to_word(buffer_, '\0');
  return add("bufferViews", JsonObject()
                                .add_count("buffer", 0)
                                .add_count("byteOffset", offset)
                                .add_count("byteLength", bytes.size()));
}

size_t GlbWriter::add_accessor(std::span<const std::byte> bytes, int component_type, size_t count,
                               size_t width) {
  const std::string type = width == 1 ? "SCALAR" : width == 16 ? "MAT4" : "VEC" + std::to_string(width);
  const size_t view = add_view({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
  return add("accessors", JsonObject()
                              .add_count("bufferView", view)
                              .add_count("componentType", component_type)
                              .add_count("count", count / width)
                              .add_text("type", type));
}

std::string GlbWriter::finish(const std::vector<size_t>& roots) const {
  if (!lists_.contains("meshes")) throw Error("the file holds nothing to draw: no faces, lines or points");
  JsonObject document;
  document.add("asset", R"({"version": "2.0"})")
      .add("scenes", json_array({JsonObject().add("nodes", json_indices(roots)).json()}))
      .add("buffers", json_array({JsonObject().add_count("byteLength", buffer_.size()).json()}));
  for (const auto& [name, items] : lists_) document.add(name, json_array(items));
  std::string json = document.json();
  pad_to_word(json, ' ');

  constexpr size_t header_bytes = 28;
  const size_t size = header_bytes + json.size() + buffer_.size();
  if (size > UINT32_MAX) throw Error("the model is over the 4 GB that an importer can hand over");
  std::string glb = "glTF";
  glb.reserve(size);
  for (const size_t word : std::array<size_t, 3>{2, size, json.size()}) append_word(glb, word);
  glb.append("JSON").append(json);
  append_word(glb, buffer_.size());
  glb.append("BIN\0", 4).append(buffer_);
  return glb;
}

}  // namespace rastr::importer
