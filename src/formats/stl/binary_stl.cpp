#include "formats/stl/binary_stl.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <optional>
#include <string>

#include "formats/model/vertex_colors.h"
#include "formats/stl/facets.h"
#include "formats/text/pieces.h"
#include "platform/error.h"
#include "platform/unaligned.h"

// An 80-byte header, a count, and for each facet a normal, three corners and a 16-bit attribute. The normal
// is not read: it is often zero or wrong, and at best says what the winding does.

namespace rastr {
namespace {

constexpr size_t header_bytes = 80;
constexpr size_t facets_offset = 84;
constexpr size_t facet_bytes = 50;
constexpr size_t corners_offset = 12;
constexpr size_t attribute_offset = 48;
constexpr size_t facets_to_a_piece = 2048;

template <class T>
T load_at(std::string_view bytes, size_t offset) {
  return load_unaligned<T>(bytes.data() + offset);
}

size_t stated_facets(std::string_view bytes) {
  const size_t count = load_at<uint32_t>(bytes, header_bytes);
  // A program that writes to a pipe cannot go back to fill the count in.
  const size_t body = bytes.size() - facets_offset;
  return count == 0 && body % facet_bytes == 0 ? body / facet_bytes : count;
}

std::string_view facet_records(std::string_view bytes) {
  if (bytes.size() < facets_offset) throw Error("the file is cut off: it is shorter than an STL header");
  const size_t count = stated_facets(bytes);
  const size_t room = (bytes.size() - facets_offset) / facet_bytes;
  if (count > room) {
    throw Error("the file is cut off, or is not STL: its header says " + std::to_string(count) +
                " triangles, but it holds " + std::to_string(room));
  }
  return bytes.substr(facets_offset, count * facet_bytes);
}

// Materialise Magics writes the whole object's colour into the header.
std::optional<Color> header_color(std::string_view bytes) {
  constexpr std::string_view mark = "COLOR=";
  const size_t at = bytes.substr(0, header_bytes - 3).find(mark);
  if (at == std::string_view::npos) return std::nullopt;
  return Color(Vec3(load_at<glm::vec<3, uint8_t>>(bytes, at + mark.size())) / 255.0F, 1);
}

// Five bits a channel. Magics puts red lowest, and sets the top bit for "the object's colour". VisCAM and
// SolidView put blue lowest, and set the top bit for "this colour is valid".
Color facet_color(uint16_t attribute, const std::optional<Color>& object_color) {
  const Vec3 channels = Vec3(attribute & 31, attribute >> 5 & 31, attribute >> 10 & 31) / 31.0F;
  const bool top_bit = attribute >> 15 != 0;
  if (object_color) return top_bit ? *object_color : Color(channels, 1);
  return top_bit ? Color(channels.b, channels.g, channels.r, 1) : plain_grey;
}

// Null for the greys that stand for "no colour" and would hide the shape.
MaterialPtr material_of_color(Color color) {
  if (color == plain_grey || color == Color(0, 0, 0, 1) || color == Color(1)) return nullptr;
  auto material = std::make_shared<Material>();
  material->color = color;
  return material;
}

RawModel read_binary_facets(std::string_view records, DVec3 origin, std::atomic<bool>& attributes_vary) {
  const Vec3 offset(origin);
  const auto first_attribute = load_at<uint16_t>(records, attribute_offset);
  const auto read = [&](std::string_view mapped, Buffer<Vec3>& corners) {
    std::array<char, facets_to_a_piece * facet_bytes> scratch;
    const std::string_view piece = unmapped_bytes(mapped, scratch);
    const size_t count = piece.size() / facet_bytes;
    corners.resize(3 * count);
    unsigned differences = 0;
    for (size_t i = 0; i < count; ++i) {
      std::memcpy(&corners[3 * i], piece.data() + i * facet_bytes + corners_offset, 3 * sizeof(Vec3));
      differences |= load_at<uint16_t>(piece, i * facet_bytes + attribute_offset) ^ first_attribute;
    }
    for (size_t i = 0; offset != Vec3(0) && i < corners.size(); ++i) corners[i] -= offset;
    if (differences != 0) attributes_vary = true;
  };
  const auto at_once = [](std::string_view /*rest*/) { return size_t{0}; };
  return weld_facets(cut_into_pieces(records, facets_to_a_piece * facet_bytes, at_once),
                     records.size() / facet_bytes, read);
}

}  // namespace

bool has_binary_stl_size(std::string_view bytes, size_t most_extra) {
  if (bytes.size() < facets_offset + facet_bytes) return false;
  const size_t size = facets_offset + load_at<uint32_t>(bytes, header_bytes) * facet_bytes;
  return size <= bytes.size() && bytes.size() - size <= most_extra;
}

Model read_binary_stl(const ModelFile& file, LoadContext& context) {
  const std::string_view records = facet_records(file.bytes);
  context.limits.triangles.check(records.size() / facet_bytes);
  if (records.empty()) return {};
  std::atomic<bool> attributes_vary = false;
  RawModel raw =
      read_near_origin([&](DVec3 origin) { return read_binary_facets(records, origin, attributes_vary); });

  const std::optional<Color> object_color = header_color(file.bytes);
  const auto attribute = [&](size_t face) {
    return load_at<uint16_t>(records, face * facet_bytes + attribute_offset);
  };
  MaterialPtr material;
  if (attributes_vary) {
    Buffer<Color> colors = values_to_vertices(raw, plain_grey, [&](size_t face, size_t /*corner*/) {
      return facet_color(attribute(face), object_color);
    });
    release_file_pages(records);
    if (std::ranges::any_of(colors, [](Color color) { return color != plain_grey; })) {
      raw.vertices.colors = std::move(colors);
    }
  } else {
    material = material_of_color(object_color && attribute(0) == 0 ? *object_color
                                                                   : facet_color(attribute(0), object_color));
  }
  return build_model(
      std::move(raw), [&](uint32_t /*number*/, Mesh& /*mesh*/) { return material; }, file, context);
}

}  // namespace rastr
