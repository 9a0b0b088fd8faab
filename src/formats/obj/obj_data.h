#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/model/raw_model.h"

namespace rastr {

// A line that sets something for the elements after it, with how many came before.
struct ObjSetting {
  enum class Kind { library, material, smoothing, object, group, free_form, unknown };
  Kind kind;
  std::string text;  // after the keyword, or the keyword itself if that is unknown
  size_t faces, lines, points;

  bool operator==(const ObjSetting&) const = default;
};

// An OBJ file's lists, with indices counted from 0. Those of positions are in range; the others may not be.
// A list that is kept for each vertex or corner is empty when none has a value.
struct ObjData : RawModel {
  Buffer<Vec2> uvs;
  Buffer<Vec3> normals;
  Buffer<uint32_t> uv_indices;  // for each corner of a face; no_index where it has none
  Buffer<uint32_t> normal_indices;
  std::vector<ObjSetting> settings;

  void add_face_corner(uint32_t position, uint32_t uv, uint32_t normal) {
    if (uv != no_index) set_for_next_corner(uv_indices, uv);
    if (normal != no_index) set_for_next_corner(normal_indices, normal);
    faces.corners.push_back(position);
  }
  size_t count(ObjSetting::Kind kind) const { return std::ranges::count(settings, kind, &ObjSetting::kind); }
  // Takes a line that is no geometry, and notes it if it matters.
  void add_setting(std::string_view keyword, std::string_view text, size_t line_count, size_t point_count);
  // Brings the lists that are kept for each vertex or corner to their full length.
  void pad_lists();

 private:
  void set_for_next_corner(Buffer<uint32_t>& list, uint32_t index) const {
    if (list.size() < faces.corners.size()) list.resize(faces.corners.size(), no_index);
    list.push_back(index);
  }
};

// Whether this is v, vt, vn, f, fo, l or p, in either case.
bool is_geometry_keyword(std::string_view word);

// Reads any OBJ text through tinyobjloader, and locates its errors.
ObjData parse_obj(std::string_view text, DVec3 origin);

// Gives the same, many times as fast and in parallel, for text that is plainly spelt and has no error. For
// any other it gives nothing.
std::optional<ObjData> parse_plain_obj(std::string_view text, DVec3 origin);

// Numbers the materials of the data's elements, reads the libraries that define them, and returns what gives
// them to the pieces. That function keeps `context`.
MaterialOf assign_materials(ObjData& data, const std::string& path, LoadContext context);

}  // namespace rastr
