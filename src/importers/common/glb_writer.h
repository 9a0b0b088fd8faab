#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "platform/json_text.h"

namespace rastr::importer {

// JSON has no infinity or NaN, so those become 0.
std::string json_number(double value);
std::string json_numbers(const std::vector<double>& values);
std::string json_indices(const std::vector<size_t>& indices);
std::string json_array(const std::vector<std::string>& items);
// A name in UTF-8 or Latin-1.
std::string json_name(std::string_view name);

// glTF's primitive modes, by the number of corners.
size_t gltf_mode(size_t corners);

// Collects a glTF file's top-level lists and its one buffer. Each add returns an index.
class GlbWriter {
 public:
  size_t add(const std::string& list, const JsonObject& item);

  size_t add_view(std::string_view bytes);
  // Of floats or unsigned integers. `width` is from 1 to 4, or 16.
  template <class T>
  size_t add_accessor(const std::vector<T>& values, size_t width = 1) {
    const int component_type = std::is_same_v<T, float> ? 5126
                               : sizeof(T) == 4         ? 5125
                               : sizeof(T) == 2         ? 5123
                                                        : 5121;
    return add_accessor(std::as_bytes(std::span(values)), component_type, values.size(), width);
  }

  // The file, whose scene is these nodes.
  std::string finish(const std::vector<size_t>& roots) const;

 private:
  size_t add_accessor(std::span<const std::byte> bytes, int component_type, size_t count, size_t width);

  std::map<std::string, std::vector<std::string>> lists_;
  std::string buffer_;
};

}  // namespace rastr::importer
