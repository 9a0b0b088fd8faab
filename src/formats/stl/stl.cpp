#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstring>
#include <optional>
#include <set>
#include <string>

#include "formats/files/readers.h"
#include "formats/model/vertex_colors.h"
#include "formats/stl/facets.h"
#include "formats/text/chunks.h"
#include "mesh/faces.h"
#include "platform/error.h"
#include "platform/number_text.h"
#include "platform/unaligned.h"

// Binary STL has an 80-byte header, a count, and for each facet a normal, three corners and a 16-bit
// attribute. The normal is not read: it is often zero or wrong, and at best says what the winding does.

namespace rastr {
namespace {

constexpr size_t header_bytes = 80;
constexpr size_t facets_offset = 84;
constexpr size_t facet_bytes = 50;
constexpr size_t corners_offset = 12;
constexpr size_t attribute_offset = 48;
constexpr size_t facets_per_chunk = 2048;

template <class T>
T load_at(std::string_view bytes, size_t offset) {
  return load_unaligned<T>(bytes.data() + offset);
}

// Its corners are ordinary numbers and span an area, and its normal is unset, of unit length or along the
// true one. Text, padding and records that are read at the wrong offset seldom pass.
bool is_plausible_facet(std::string_view record) {
  const auto corners = load_at<std::array<Vec3, 3>>(record, corners_offset);
  for (int i = 0; i < 9; ++i) {
    const float value = corners[i / 3][i % 3];
    if (value != 0 && !(std::isnormal(value) && std::abs(value) < 1e12F)) return false;
  }
  const DVec3 area =
      unit_or_zero(glm::cross(DVec3(corners[1]) - DVec3(corners[0]), DVec3(corners[2]) - DVec3(corners[0])));
  const DVec3 normal(load_at<Vec3>(record, 0));
  const double length = glm::length(normal);
  return area != DVec3(0) && (!(length > 0) || std::abs(length - 1) < 0.01 ||
                              (length > 1e-30 && std::abs(glm::dot(normal, area)) > 0.9 * length));
}

// Judges by the first few whole records.
bool are_plausible_facets(std::string_view records) {
  const size_t count = std::min<size_t>(records.size() / facet_bytes, 64);
  size_t plausible = 0;
  for (size_t i = 0; i < count; ++i) plausible += is_plausible_facet(records.substr(i * facet_bytes)) ? 1 : 0;
  return count > 0 && 4 * plausible >= 3 * count;
}

bool lacks_count(std::string_view bytes) {
  const size_t count = load_at<uint32_t>(bytes, header_bytes);
  const size_t body = bytes.size() - header_bytes;
  return body % facet_bytes == 0 && (count == 0 || count > body / facet_bytes) &&
         is_plausible_facet(bytes.substr(header_bytes)) && are_plausible_facets(bytes.substr(header_bytes));
}

std::string_view facet_records(const ModelFile& file, LoadContext context) {
  const std::string_view bytes = file.bytes;
  if (bytes.size() < facets_offset) throw Error("the file is cut off: it is shorter than an STL header");
  if (lacks_count(bytes)) {
    warn(context, file.path,
         "the count of triangles is missing after the header; every triangle in the file is drawn");
    return bytes.substr(header_bytes);
  }
  const auto count = load_at<uint32_t>(bytes, header_bytes);
  const std::string_view body = bytes.substr(facets_offset);
  const size_t room = body.size() / facet_bytes;
  const bool is_whole = body.size() % facet_bytes == 0;
  // A program that writes to a pipe cannot go back to fill the count in.
  if (count == room || (count == 0 && is_whole)) return body.substr(0, room * facet_bytes);

  const std::string mismatch =
      "header says " + std::to_string(count) + " triangles, but it holds " + std::to_string(room);
  const std::string_view extra = body.substr(std::min<size_t>(count, room) * facet_bytes);
  const bool is_placeholder = count == UINT32_MAX || count == 0x20202020 || __builtin_bswap32(count) == room;
  if (count < room ? are_plausible_facets(extra) : is_whole && is_placeholder && are_plausible_facets(body)) {
    warn(context, file.path, "the file's " + mismatch + "; all are drawn");
    return body.substr(0, room * facet_bytes);
  }
  if (count > room) throw Error("the file is cut off, or is not STL: its " + mismatch);
  if (extra.find_first_not_of(extra[0]) != std::string_view::npos)
    warn(context, file.path,
         "ignored " + counted(extra.size(), "byte") + " after the " + counted(count, "triangle") +
             " that the header counts");
  return body.substr(0, count * facet_bytes);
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

// A facet that has no colour of its own holds one fixed value. Where such facets hold all sorts, the bytes
// are uninitialised memory or a program's own data, and the rest are no colours either.
bool attributes_are_noise(std::string_view records, bool has_object_color) {
  const size_t count = records.size() / facet_bytes;
  const size_t step = count / 4096 | 1;
  std::set<uint16_t> values;
  size_t sampled = 0;
  size_t uncolored = 0;
  for (size_t face = 0; face < count; face += step, ++sampled) {
    const auto attribute = load_at<uint16_t>(records, face * facet_bytes + attribute_offset);
    if ((attribute >> 15 != 0) != has_object_color || (attribute & 0x7fff) == 0) continue;
    values.insert(attribute);
    ++uncolored;
  }
  return values.size() >= 3 && 8 * uncolored >= sampled;
}

// What Microsoft's debug runtime fills the stack and the heap with.
bool is_debug_fill(uint16_t attribute) {
  return attribute == 0xcccc || attribute == 0xcdcd;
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
    std::array<char, facets_per_chunk * facet_bytes> scratch;
    const std::string_view chunk = unmapped_bytes(mapped, scratch);
    const size_t count = chunk.size() / facet_bytes;
    corners.resize(3 * count);
    unsigned differences = 0;
    for (size_t i = 0; i < count; ++i) {
      std::memcpy(&corners[3 * i], chunk.data() + i * facet_bytes + corners_offset, 3 * sizeof(Vec3));
      differences |= load_at<uint16_t>(chunk, i * facet_bytes + attribute_offset) ^ first_attribute;
    }
    for (size_t i = 0; offset != Vec3(0) && i < corners.size(); ++i) corners[i] -= offset;
    if (differences != 0) attributes_vary = true;
  };
  const auto at_once = [](std::string_view /*rest*/) { return size_t{0}; };
  return weld_facets(split_into_chunks(records, facets_per_chunk * facet_bytes, at_once),
                     records.size() / facet_bytes, read);
}

// Whether the file is as long as the count in its header says, or up to `max_extra` bytes longer.
bool has_binary_stl_size(std::string_view bytes, size_t max_extra) {
  if (bytes.size() < facets_offset + facet_bytes) return false;
  const size_t size = facets_offset + load_at<uint32_t>(bytes, header_bytes) * facet_bytes;
  return size <= bytes.size() && bytes.size() - size <= max_extra;
}

Model read_binary_stl(const ModelFile& file, LoadContext context) {
  const std::string_view records = facet_records(file, context);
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
  if (attributes_vary ? attributes_are_noise(records, object_color.has_value())
                      : is_debug_fill(attribute(0))) {
    material = material_of_color(object_color.value_or(plain_grey));
  } else if (attributes_vary) {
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

}  // namespace

bool is_stl(std::string_view bytes) {
  return has_binary_stl_size(bytes, bytes.size() / 2) || starts_as_text_stl(bytes);
}

bool has_stl_facets(std::string_view bytes) {
  return bytes.size() >= facets_offset &&
         (are_plausible_facets(bytes.substr(facets_offset)) || lacks_count(bytes));
}

Model read_stl(const ModelFile& file, LoadContext context) {
  // Many a binary header begins with "solid" too.
  const bool is_text = !has_binary_stl_size(file.bytes, 0) && starts_as_text_stl(file.bytes);
  Model model = is_text ? read_text_stl(file, context) : read_binary_stl(file, context);
  model.up = Axis::z;
  return model;
}

}  // namespace rastr
