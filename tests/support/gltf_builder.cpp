#include "support/gltf_builder.h"

#include <cstdint>

namespace rastr::testing {
namespace {

std::string more_members(const std::string& members) {
  return members.empty() ? "" : "," + members;
}

std::string object_list(const std::vector<std::string>& objects) {
  std::string text;
  for (const std::string& members : objects) text += (text.empty() ? "{" : ",{") + members + "}";
  return "[" + text + "]";
}

std::string glb_word(size_t value) {
  return bytes_of<uint32_t>({static_cast<uint32_t>(value)});
}

}  // namespace

std::string data_uri(std::string_view bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string uri = "data:application/octet-stream;base64,";
  for (size_t at = 0; at < bytes.size(); at += 3) {
    uint32_t bits = 0;
    for (size_t i = at; i < at + 3; ++i)
      bits = bits << 8 | (i < bytes.size() ? static_cast<uint8_t>(bytes[i]) : 0);
    for (size_t i = 0; i < 4; ++i) uri += at + i <= bytes.size() ? digits[bits >> (18 - 6 * i) & 63] : '=';
  }
  return uri;
}

int GltfBuilder::view(std::string_view bytes, const std::string& members) {
  const size_t offset = buffer_.size();
  buffer_ += bytes;
  buffer_.resize((buffer_.size() + 3) / 4 * 4);
  return view_of_members(R"("buffer":0,"byteOffset":)" + std::to_string(offset) + R"(,"byteLength":)" +
                         std::to_string(bytes.size()) + more_members(members));
}

int GltfBuilder::view_of_members(const std::string& members) {
  views_.push_back(members);
  return static_cast<int>(views_.size()) - 1;
}

int GltfBuilder::accessor(const std::string& members) {
  accessors_.push_back(members);
  return static_cast<int>(accessors_.size()) - 1;
}

int GltfBuilder::accessor(std::string_view bytes, int component_type, const std::string& type, size_t count,
                          const std::string& members) {
  return accessor(R"("bufferView":)" + std::to_string(view(bytes)) + R"(,"componentType":)" +
                  std::to_string(component_type) + R"(,"type":")" + type + R"(","count":)" +
                  std::to_string(count) + more_members(members));
}

int GltfBuilder::floats(const std::string& type, const std::vector<float>& values) {
  const size_t width = type == "SCALAR" ? 1 : type == "MAT4" ? 16 : type.back() - '0';
  return accessor(bytes_of(values), 5126, type, values.size() / width);
}

std::string GltfBuilder::json(const std::string& members, const std::string& buffer_members) const {
  return R"({"asset":{"version":"2.0"},"buffers":[{"byteLength":)" + std::to_string(buffer_.size()) +
         more_members(buffer_members) + R"(}],"bufferViews":)" + object_list(views_) + R"(,"accessors":)" +
         object_list(accessors_) + more_members(members) + "}";
}

std::string GltfBuilder::gltf(const std::string& members, const std::string& uri) const {
  return json(members, R"("uri":")" + (uri.empty() ? data_uri(buffer_) : uri) + "\"");
}

std::string GltfBuilder::glb(const std::string& members) const {
  std::string text = json(members, "");
  text.resize((text.size() + 3) / 4 * 4, ' ');
  return "glTF" + glb_word(2) + glb_word(28 + text.size() + buffer_.size()) + glb_word(text.size()) + "JSON" +
         text + glb_word(buffer_.size()) + std::string("BIN\0", 4) + buffer_;
}

}  // namespace rastr::testing
