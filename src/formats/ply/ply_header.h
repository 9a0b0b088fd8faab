#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace rastr {

enum class PlyEncoding { text, little_endian, big_endian };

struct PlyType {
  enum class Kind { signed_integer, unsigned_integer, floating };
  Kind kind;
  size_t bytes;
};

struct PlyProperty {
  std::string_view name;
  PlyType type;
  std::optional<PlyType> count_type;  // set for a list
};

struct PlyElement {
  std::string_view name;
  uint64_t count;
  std::vector<PlyProperty> properties;
};

struct PlyHeader {
  PlyEncoding encoding = PlyEncoding::text;
  std::vector<PlyElement> elements;
  std::vector<std::string_view> textures;
  std::string_view body;  // long enough for each element's count, at a few bytes each
};

// The header points into `bytes`.
PlyHeader read_ply_header(std::string_view bytes);

}  // namespace rastr
