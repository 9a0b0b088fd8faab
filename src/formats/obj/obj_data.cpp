#include "formats/obj/obj_data.h"

#include "formats/model/vertex_colors.h"
#include "formats/text/text.h"

namespace rastr {

void ObjData::add_setting(std::string_view keyword, std::string_view text, size_t line_count,
                          size_t point_count) {
  using enum ObjSetting::Kind;
  const auto add = [&](ObjSetting::Kind kind) {
    settings.push_back({kind, std::string(text), face_sizes.size(), line_count, point_count});
  };
  if (equal_ignoring_case(keyword, "mtllib")) add(library);
  if (equal_ignoring_case(keyword, "usemtl")) add(material);
  if (keyword == "s") add(smoothing);
  if (keyword == "curv" || keyword == "surf") add(free_form);
}

void ObjData::pad_lists() {
  if (!vertices.colors.empty()) vertices.colors.resize(vertices.positions.size(), no_color);
  if (!uv_indices.empty()) uv_indices.resize(faces.corners.size(), no_index);
  if (!normal_indices.empty()) normal_indices.resize(faces.corners.size(), no_index);
}

}  // namespace rastr
