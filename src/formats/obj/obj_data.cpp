#include "formats/obj/obj_data.h"

#include <algorithm>
#include <array>

#include "formats/model/vertex_colors.h"
#include "formats/text/text.h"

namespace rastr {
namespace {

constexpr auto geometry_keywords = std::to_array<std::string_view>({"v", "vt", "vn", "f", "fo", "l", "p"});

// The format's other statements, and some exporters' own. They change nothing that is drawn.
constexpr auto ignored_keywords = std::to_array<std::string_view>(
    {"mg",       "vp",       "vw",   "vc",     "t",      "cstype",     "deg",       "bmat",  "step",
     "curv2",    "parm",     "trim", "hole",   "scrv",   "sp",         "end",       "con",   "bevel",
     "c_interp", "d_interp", "lod",  "maplib", "usemap", "shadow_obj", "trace_obj", "ctech", "stech"});

bool is_any_of(std::string_view word, std::span<const std::string_view> keywords) {
  return std::ranges::any_of(keywords,
                             [&](std::string_view keyword) { return equal_ignoring_case(word, keyword); });
}

}  // namespace

bool is_geometry_keyword(std::string_view word) {
  return is_any_of(word, geometry_keywords);
}

void ObjData::add_setting(std::string_view keyword, std::string_view text, size_t line_count,
                          size_t point_count) {
  using enum ObjSetting::Kind;
  const auto add = [&](ObjSetting::Kind kind, std::string_view value) {
    settings.push_back({kind, std::string(value), face_sizes.size(), line_count, point_count});
  };
  if (equal_ignoring_case(keyword, "mtllib")) return add(library, text);
  if (equal_ignoring_case(keyword, "usemtl")) return add(material, text);
  if (equal_ignoring_case(keyword, "s")) return add(smoothing, text);
  if (equal_ignoring_case(keyword, "o")) return add(object, text);
  if (equal_ignoring_case(keyword, "g")) return add(group, text);
  if (keyword == "curv" || keyword == "surf") return add(free_form, text);
  if (!keyword.empty() && !is_any_of(keyword, ignored_keywords)) add(unknown, keyword);
}

void ObjData::pad_lists() {
  if (!vertices.colors.empty()) vertices.colors.resize(vertices.positions.size(), no_color);
  if (!uv_indices.empty()) uv_indices.resize(faces.corners.size(), no_index);
  if (!normal_indices.empty()) normal_indices.resize(faces.corners.size(), no_index);
}

}  // namespace rastr
