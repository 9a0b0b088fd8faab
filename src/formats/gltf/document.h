#pragma once

#define TINYGLTF_NO_FS
#define TINYGLTF_NO_STB_IMAGE
#define TINYGLTF_NO_STB_IMAGE_WRITE
#include <tiny_gltf.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "platform/error.h"

namespace rastr::gltf {

// A primitive's index accessor is listed among its attributes, under this name.
inline constexpr const char* indices_attribute = "indices";

// A buffer or an image.
struct Resource {
  std::string uri;
  int buffer_view = -1;
  size_t byte_length = 0;
};

// What the JSON says. Values have the right types and lengths, but indices may point at nothing.
struct Document {
  tinygltf::Model model;  // without buffers and images
  std::vector<Resource> buffers;
  std::vector<Resource> images;
};

Document parse_document(std::string_view json);

// As "/accessors/3".
Place place_of(std::string_view list, size_t index);

// The item that an index in the file points at.
template <class Item>
const Item& item_at(const std::vector<Item>& items, int index, std::string_view list) {
  if (index >= 0 && static_cast<size_t>(index) < items.size()) return items[index];
  if (index < 0) throw Error("an index into " + std::string(list) + " is missing");
  throw Error(place_of(list, index), "is referred to, but does not exist");
}

// Runs `work`, and gives its errors this place unless they have a closer one.
template <class Work>
auto at_place(std::string_view list, size_t index, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    if (!error.place().key.empty() || !error.place().file.empty()) throw;
    throw Error(place_of(list, index), error.cause());
  }
}

// A value inside an extension, which may be absent.
class Extension {
 public:
  Extension(const tinygltf::ExtensionMap& extensions, const std::string& name);

  explicit operator bool() const { return value_ != nullptr; }
  Extension operator[](const std::string& key) const;
  Extension operator[](int index) const;

  double number(double otherwise) const { return *this ? value_->GetNumberAsDouble() : otherwise; }
  int index(int otherwise = -1) const { return *this ? value_->GetNumberAsInt() : otherwise; }
  size_t size() const { return static_cast<uint32_t>(index(0)); }  // tinygltf wraps it into an int
  bool is_false() const { return *this && !value_->Get<bool>(); }
  std::string text() const { return *this ? value_->Get<std::string>() : ""; }
  std::vector<std::string> keys() const { return *this ? value_->Keys() : std::vector<std::string>(); }

 private:
  explicit Extension(const tinygltf::Value* value) : value_(value) {}

  const tinygltf::Value* value_;
};

}  // namespace rastr::gltf
