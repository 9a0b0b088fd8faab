#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "formats/3mf/archive.h"
#include "platform/buffer.h"
#include "texture/texture.h"

namespace rastr::threemf {

inline constexpr uint32_t no_id = UINT32_MAX;

// A list that triangles pick their looks from.
struct PropertyGroup {
  enum class Kind { materials, colors, coordinates, layers } kind = Kind::colors;
  std::vector<Color> colors;  // of materials, composite ones too, or colours

  uint32_t texture = no_id;
  std::vector<Vec2> uvs;

  std::vector<uint32_t> layers;  // groups, the lowest first
  std::vector<bool> multiplies;  // for each layer: it multiplies what is below, and is not mixed over it
  std::vector<std::vector<uint32_t>> picks;  // an index into each layer
};

struct TextureFile {
  std::string path;
  Texture sampler;
};

// A group, and an index into it for each corner.
struct TriangleProperties {
  uint32_t group = no_id;
  std::array<uint32_t, 3> indices{};
};

// A component, or an item of the build.
struct Reference {
  std::string path;  // of another part; empty for this one
  uint32_t object;
  DMat4 transform;
};

struct ObjectSource {
  std::vector<DVec3> vertices;
  Buffer<uint32_t> corners;                    // in range, as are the beams'
  std::vector<TriangleProperties> properties;  // empty when all triangles have the object's
  TriangleProperties own_properties;
  Buffer<uint32_t> beams;  // two vertices each
  std::vector<Reference> components;
};

// One .model file of the archive. Its ids are its own.
struct ModelPart {
  const Entry* entry = nullptr;
  std::string_view unit = "mm";
  double unit_millimeters = 1;
  std::map<uint32_t, PropertyGroup> groups;
  std::map<uint32_t, TextureFile> textures;
  std::map<uint32_t, ObjectSource> objects;
  std::vector<Reference> build;
  std::vector<std::string> simplified;  // how the picture will fall short of the file
};

ModelPart read_model_part(const Archive& archive, const Entry& entry, const Limits& limits);

}  // namespace rastr::threemf
