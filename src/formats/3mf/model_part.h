#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "formats/3mf/package.h"
#include "formats/3mf/painting.h"
#include "formats/3mf/xml.h"
#include "platform/buffer.h"
#include "texture/texture.h"

namespace rastr::threemf {

inline constexpr uint32_t no_id = UINT32_MAX;

// A list of properties, which triangles index.
struct PropertyGroup {
  enum class Kind { materials, colors, coordinates, layers } kind = Kind::colors;
  std::vector<Color> colors;       // of materials, composite ones too, or colours
  std::vector<std::string> names;  // of base materials

  uint32_t texture = no_id;
  std::vector<Vec2> uvs;

  std::vector<uint32_t> layers;  // groups, the lowest first
  std::vector<bool> multiplies;  // for each layer: it multiplies what is below, and is not mixed over it
  std::vector<std::vector<uint32_t>> picks;  // an index into each layer
};

struct TextureFile {
  std::string path;
  Texture sampler;   // the tile style "none" is Wrap::border
  BitmapPtr bitmap;  // decoded early, only for a layer of multi-properties or a slicer's picture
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
  uint32_t filament = 0;  // from a slicer's settings, as is the name. 0 is that of the object above
  std::string name{};
};

// Where a triangle's painting lies in ObjectSource::paint_codes.
struct PaintSpan {
  size_t start = 0;
  size_t size = 0;
};

struct ObjectSource {
  std::string name;
  Buffer<DVec3> vertices;
  Buffer<uint32_t> corners;                    // in range, as are the beams'
  std::vector<TriangleProperties> properties;  // empty when all triangles have the object's
  TriangleProperties own_properties;
  Buffer<uint32_t> beams;  // two vertices each
  std::vector<Reference> components;

  uint32_t filament = 0;
  Buffer<uint32_t> filaments;  // of each triangle; empty when all have the object's
  std::string paint_codes;
  std::vector<PaintSpan> paint_spans;  // of each triangle; empty when none is painted
  PaintDialect paint_dialect = PaintDialect::bambu;
};

// One .model file of the archive. Its ids are its own.
struct ModelPart {
  const ZipEntry* entry = nullptr;
  std::string_view unit = "mm";
  double unit_millimeters = 1;
  std::map<uint32_t, PropertyGroup> groups;
  std::map<uint32_t, TextureFile> textures;
  std::map<uint32_t, ObjectSource> objects;
  std::vector<Reference> build;
  std::vector<std::string> warnings;
};

// "#RRGGBB" or "#RRGGBBAA".
std::optional<Color> parse_color(std::string_view text);

// With `adjust`, tests change the size of chunks, or leave the spans to the XML parser.
ModelPart read_model_part(const Package& package, const ZipEntry& entry, const Limits& limits,
                          const std::function<void(XmlVisitor&)>& adjust = {});

}  // namespace rastr::threemf
