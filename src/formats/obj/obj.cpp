#include <algorithm>
#include <map>
#include <string>
#include <unordered_map>

#include "formats/files/readers.h"
#include "formats/model/vertex_colors.h"
#include "formats/obj/obj_data.h"
#include "formats/text/text.h"
#include "formats/text/text_scanner.h"
#include "platform/error.h"
#include "platform/number_text.h"

namespace rastr {
namespace {

// Below this, tinyobjloader takes well under a millisecond.
constexpr size_t min_bulk_bytes = size_t{8} << 10;

// What a face's corner has beside its position.
struct ObjCorner {
  uint32_t uv = no_index;
  uint32_t normal = no_index;
  uint32_t group = 0;
};

ObjData parse_by_size(std::string_view text, DVec3 origin) {
  if (text.size() >= min_bulk_bytes) {
    if (std::optional<ObjData> data = parse_plain_obj(text, origin)) return std::move(*data);
  }
  return parse_obj(text, origin);
}

// The smoothing group of each face; empty if the file has none. A flat face is a group of its own.
Column smoothing_groups(const ObjData& data) {
  if (data.count(ObjSetting::Kind::smoothing) == 0) return {};
  Column groups;
  std::map<std::string_view, uint32_t> numbers;
  uint32_t current = no_index;
  const auto fill_to = [&](size_t faces) {
    while (groups.size() < faces) groups.append(current != no_index ? current : no_index - groups.size());
  };
  for (const ObjSetting& setting : data.settings) {
    if (setting.kind != ObjSetting::Kind::smoothing) continue;
    fill_to(setting.faces);
    const std::string_view name = TextScanner(setting.text).word();
    current = no_index;
    if (name != "0" && !equal_ignoring_case(name, "off"))
      current = numbers.emplace(name, numbers.size()).first->second;
  }
  fill_to(data.face_sizes.size());
  return groups;
}

// Treats indices past the end of their list as not given, and returns whether there were any.
bool forget_stray_indices(Buffer<uint32_t>& indices, size_t list_size) {
  bool any = false;
  for (uint32_t& index : indices) {
    any |= index >= list_size && index != no_index;
    if (index >= list_size) index = no_index;
  }
  if (list_size == 0) indices = Buffer<uint32_t>();
  return any;
}

template <class Value>
Buffer<Value> looked_up(const Buffer<ObjCorner>& corners, uint32_t ObjCorner::*index,
                        const Buffer<Value>& list) {
  Buffer<Value> values(corners.size());
  for (size_t i = 0; i < corners.size(); ++i) {
    values[i] = corners[i].*index == no_index ? Value(0) : list[corners[i].*index];
  }
  return values;
}

// OBJ indexes positions, UVs and normals apart, and a mesh has one index for all.
void unify_indices(ObjData& data, const Column& groups) {
  const Buffer<uint32_t> uvs = std::move(data.uv_indices);
  const Buffer<uint32_t> normals = std::move(data.normal_indices);
  if (uvs.empty() && normals.empty() && groups.is_uniform()) return;
  const Buffer<ObjCorner> corners = values_to_vertices(data, ObjCorner(), [&](size_t face, size_t corner) {
    const uint32_t normal = normals.empty() ? no_index : normals[corner];
    return ObjCorner{uvs.empty() ? no_index : uvs[corner], normal, normal == no_index ? groups[face] : 0};
  });
  if (!uvs.empty()) data.vertices.uvs = looked_up(corners, &ObjCorner::uv, data.uvs);
  if (!normals.empty()) data.vertices.normals = looked_up(corners, &ObjCorner::normal, data.normals);
  if (groups.is_uniform()) return;
  data.smoothing_groups.resize(corners.size());
  std::ranges::transform(corners, data.smoothing_groups.begin(), &ObjCorner::group);
}

bool has_elements(const ObjData& data) {
  return !data.faces.corners.empty() || !data.lines.corners.empty() || !data.points.corners.empty();
}

// A point cloud has no faces either, but nor has it texture coordinates, materials, or normals for only some
// points.
bool stops_before_faces(const ObjData& data, std::string_view text) {
  if (text.empty() || is_line_end(text.back()) || has_elements(data)) return false;
  return !data.uvs.empty() ||
         (!data.normals.empty() && data.normals.size() != data.vertices.positions.size()) ||
         data.count(ObjSetting::Kind::library) > 0;
}

void warn_of_unknown_lines(const ObjData& data, std::string_view text, const std::string& path,
                           LoadContext context) {
  const auto first = std::ranges::find(data.settings, ObjSetting::Kind::unknown, &ObjSetting::kind);
  if (first == data.settings.end()) return;
  const size_t others = data.count(ObjSetting::Kind::unknown) - 1;
  TextScanner scanner(text);
  bool found = false;
  while (!found && scanner.find_word()) {
    found = scanner.word() == first->text;
    scanner.rest_of_line();
  }
  record(context.log.warnings,
         describe({.file = path, .line = found ? scanner.line() : 0},
                  "skipped a line that begins with " + quoted_word(first->text) +
                      ", which is not an OBJ keyword" +
                      (others == 0 ? "" : ", and " + counted(others, "more such line"))));
}

// Objects are the parts, unless there are more groups than objects. A name that comes again is the same part.
void group_by_part(ObjData& data) {
  using enum ObjSetting::Kind;
  const ObjSetting::Kind naming =
      data.count(object) <= 1 && data.count(group) > data.count(object) ? group : object;
  // A cloud of bare vertices has no elements to name, and keeps the material that it has.
  if (data.count(naming) == 0 || !has_elements(data)) return;
  data.groups = {{nullptr, 0}};  // for the edges that stand in where no face has any area
  struct PartGroups {
    PartPtr part;
    std::map<uint32_t, uint32_t> by_material;
  };
  PartGroups unnamed;
  std::unordered_map<std::string, PartGroups> parts(data.count(naming));
  const auto renumber = [&](Elements& elements, size_t count, size_t ObjSetting::*position) {
    if (count == 0) return;
    Column column;
    PartGroups* current = &unnamed;
    const auto fill_to = [&](size_t end) {
      while (column.size() < end) {
        const uint32_t material = elements.materials[column.size()];
        size_t last = elements.materials.is_uniform() ? end : column.size() + 1;
        while (last < end && elements.materials[last] == material) ++last;
        const auto [place, is_new] = current->by_material.try_emplace(material, data.groups.size());
        if (is_new) data.groups.push_back({current->part, material});
        column.append(place->second, last - column.size());
      }
    };
    for (const ObjSetting& setting : data.settings) {
      if (setting.kind != naming) continue;
      fill_to(setting.*position);
      const std::string name = to_utf8(trimmed(setting.text));
      current = &parts[name];
      if (!current->part) current->part = make_part(name);
    }
    fill_to(count);
    elements.materials = std::move(column);
  };
  renumber(data.faces, data.face_sizes.size(), &ObjSetting::faces);
  renumber(data.lines, data.lines.corners.size() / 2, &ObjSetting::lines);
  renumber(data.points, data.points.corners.size(), &ObjSetting::points);
  data.groups[0].part = data.groups[1].part;
}

}  // namespace

bool is_obj(std::string_view bytes) {
  std::string storage;
  std::string plain;
  for (TextScanner scanner(with_plain_spaces(decode_head(bytes, storage), {}, plain)); scanner.find_word();
       scanner.rest_of_line()) {
    const std::string_view word = scanner.word();
    if (word == "mtllib") return true;
    const bool is_vertex = word == "v" || word == "vn" || word == "vt";
    if (is_vertex && parse_number(scanner.word()) && parse_number(scanner.word())) return true;
  }
  return false;
}

Model read_obj(const ModelFile& file, LoadContext context) {
  std::string storage;
  const std::string_view text = decode_text(file.bytes, storage);
  ObjData data = read_near_origin([&](DVec3 origin) { return parse_by_size(text, origin); });

  warn_of_unknown_lines(data, text, file.path, context);
  if (stops_before_faces(data, text))
    warn(context, file.path, "the file may be cut off: it stops in the middle of a line, before any face");
  if (forget_stray_indices(data.uv_indices, data.uvs.size())) {
    warn(context, file.path, "faces refer to texture coordinates that the file does not have");
  }
  if (forget_stray_indices(data.normal_indices, data.normals.size())) {
    warn(context, file.path, "faces refer to normals that the file does not have");
  }
  if (data.count(ObjSetting::Kind::free_form) > 0) {
    warn(context, file.path, "free-form curves and surfaces are not drawn");
  }
  tidy_colors(data.vertices.colors, Color(1));
  if (data.faces.corners.empty() && data.normals.size() == data.vertices.positions.size()) {
    data.vertices.normals = std::move(data.normals);
  }

  // The file's groups say where it is smooth, unless the user has asked for another crease angle.
  const bool lacks_normals =
      data.normal_indices.empty() || std::ranges::count(data.normal_indices, no_index) > 0;
  const bool takes_groups = lacks_normals && file.crease_degrees == ModelFile().crease_degrees;
  const Column groups = takes_groups ? smoothing_groups(data) : Column();
  unify_indices(data, groups);
  const MaterialOf material_of = assign_materials(data, file.path, context);
  const ModelFile settings{file.path, {}, groups.size() > 0 ? 180 : file.crease_degrees};
  group_by_part(data);
  RawModel raw = std::move(data);
  data = {};  // frees the lists that the mesh has no more use for
  return build_model(std::move(raw), material_of, settings, context);
}

}  // namespace rastr
