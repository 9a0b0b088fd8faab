#include <algorithm>
#include <sstream>
#include <string>

#include "formats/model/vertex_colors.h"
#include "formats/obj/obj_data.h"
#include "formats/obj/tinyobj.h"
#include "formats/text/text.h"
#include "formats/text/text_scanner.h"
#include "platform/error.h"
#include "platform/strings.h"

// tinyobjloader silently misreads many things: comments after data, continued lines, decimal commas, indices
// out of range, names with spaces, faces of over 255 corners, lines before a group. So it is given checked
// geometry in one spelling and one group, and the faces' sizes and the settings are kept here.

namespace rastr {
namespace {

// Moves each continued line's break to the end of its statement, so that later lines keep their numbers.
std::string join_continued_lines(std::string_view text) {
  std::string joined;
  joined.reserve(text.size());
  size_t owed_breaks = 0;
  while (!text.empty()) {
    const size_t end = std::ranges::find_if(text, is_line_end) - text.begin();
    const std::string_view line = trimmed(text.substr(0, end));
    const bool has_break = end < text.size();
    text.remove_prefix(std::min(text.size(), end + (text.substr(end).starts_with("\r\n") ? 2 : 1)));
    // A comment may end in a Windows folder's name.
    const bool continues = line.ends_with('\\') && line.find('#') == std::string_view::npos;
    joined.append(line.substr(0, line.size() - (continues ? 1 : 0)));
    owed_breaks += has_break ? 1 : 0;
    joined.append(continues ? 1 : std::exchange(owed_breaks, 0), continues ? ' ' : '\n');
  }
  return joined;
}

bool starts_with_number(TextScanner scanner) {
  const std::string_view word = scanner.word();
  return parse_number(word.substr(0, word.find('/'))).has_value();
}

class ObjCleaner {
 public:
  // Sets the data's face sizes, settings and which vertices have colours.
  ObjCleaner(std::string_view text, ObjData& data) : scanner_(text), data_(data), furthest_place_(text) {}

  std::string clean() && {
    for (; scanner_.find_word(); scanner_.rest_of_line()) clean_statement(scanner_.word());
    if (furthest_ > counts_[0]) furthest_place_.fail(vertex_out_of_range(furthest_, counts_[0]));
    return std::move(clean_);
  }

 private:
  // A geometry keyword in capitals counts as one if a number follows.
  void clean_statement(std::string_view word) {
    const bool in_capitals =
        !word.empty() && word[0] < 'a' && is_geometry_keyword(word) && starts_with_number(scanner_);
    const std::string keyword = in_capitals ? to_lower(std::string(word)) : std::string(word);
    if (keyword == "v") {
      clean_vertex();
    } else if (keyword == "vt" || keyword == "vn") {
      clean_ += keyword;
      const bool is_uv = keyword == "vt";
      copy_numbers(is_uv ? 1 : 3, 3);
      ++counts_[is_uv ? 1 : 2];
    } else if (keyword == "f" || keyword == "fo") {
      clean_face();
    } else if (keyword == "l" || keyword == "p") {
      clean_ += keyword;
      const size_t size = copy_corners();
      (keyword == "l" ? lines_ : points_) += keyword == "l" ? size - 1 : size;
    } else {
      return data_.add_setting(keyword, scanner_.rest_of_line(), lines_, points_);
    }
    clean_ += '\n';
  }

  size_t copy_numbers(size_t min_count, size_t max_count) {
    size_t count = 0;
    for (; count < min_count || (count < max_count && scanner_.has_word()); ++count)
      append_word(clean_, scanner_.number());
    return count;
  }

  // A fourth number alone is a weight, which only curves use.
  void clean_vertex() {
    clean_ += 'v';
    if (copy_numbers(3, 6) == 6) {
      data_.vertices.colors.resize(counts_[0], no_color);
      data_.vertices.colors.emplace_back(1);
    }
    ++counts_[0];
  }

  void clean_face() {
    clean_ += 'f';
    const size_t start = clean_.size();
    size_t size = copy_corners();
    if (size < 3 && scanner_.unread().empty()) scanner_.fail("the last face has fewer than 3 corners");
    // The library would leave such a face out. This way it is counted among the degenerate ones.
    const std::string first = size < 3 ? clean_.substr(start, clean_.find(' ', start + 1) - start) : "";
    for (; size < 3; ++size) clean_ += first;
    data_.face_sizes.append(size);
  }

  size_t copy_corners() {
    size_t count = 0;
    for (; scanner_.has_word(); ++count) copy_corner(scanner_.word());
    if (count == 0) scanner_.fail("an element has no corners");
    return count;
  }

  // A corner is v, v/vt, v//vn or v/vt/vn.
  void copy_corner(std::string_view word) {
    std::array<int64_t, 3> indices{};
    const char* at = word.data();
    const char* end = at + word.size();
    for (size_t i = 0; i < 3 && at != end; ++i) {
      if (i == 0 || *at != '/') at = scan_integer(at, end, indices[i]);
      if (at == nullptr || (at != end && *at++ != '/'))
        scanner_.fail(quoted_word(word) + " is not a vertex index");
    }
    const int64_t position = indices[0] < 0 ? indices[0] + counts_[0] + 1 : indices[0];
    if (position <= 0) scanner_.fail(vertex_out_of_range(indices[0], counts_[0]) + ", counted from 1");
    // A face may come before its vertices.
    if (position > furthest_) {
      furthest_ = position;
      furthest_place_ = scanner_;
    }
    append_word(clean_, position);
    for (size_t i = 1; i < 3; ++i) {
      if (indices[i] < 0) indices[i] += counts_[i] + 1;
      if (indices[i] <= 0 || indices[i] > INT32_MAX) indices[i] = 0;
    }
    if (indices[1] != 0 || indices[2] != 0)
      clean_ += '/' + (indices[1] != 0 ? std::to_string(indices[1]) : "");
    if (indices[2] != 0) clean_ += '/' + std::to_string(indices[2]);
  }

  TextScanner scanner_;
  ObjData& data_;
  std::string clean_;
  std::array<int64_t, 3> counts_{};  // of positions, UVs and normals
  size_t lines_ = 0;
  size_t points_ = 0;
  int64_t furthest_ = 0;
  TextScanner furthest_place_;
};

void take_vertices(const tinyobj::attrib_t& lists, DVec3 origin, ObjData& data) {
  const auto triple = [](const std::vector<double>& list, size_t i) {
    return DVec3(list[i], list[i + 1], list[i + 2]);
  };
  Mesh& mesh = data.vertices;
  for (size_t i = 0; i < lists.vertices.size(); i += 3)
    mesh.positions.emplace_back(triple(lists.vertices, i) - origin);
  for (size_t i = 0; i < mesh.colors.size(); ++i) {
    if (mesh.colors[i].a == 1) mesh.colors[i] = Color(triple(lists.colors, 3 * i), 1);
  }
  for (size_t i = 0; i < lists.normals.size(); i += 3) data.normals.emplace_back(triple(lists.normals, i));
  for (size_t i = 0; i < lists.texcoords.size(); i += 2)
    data.uvs.emplace_back(lists.texcoords[i], lists.texcoords[i + 1]);
}

void take_elements(const tinyobj::shape_t& shape, ObjData& data) {
  for (const tinyobj::index_t& corner : shape.mesh.indices) {
    data.add_face_corner(corner.vertex_index, corner.texcoord_index, corner.normal_index);
  }
  size_t first = 0;
  for (const int size : shape.lines.num_line_vertices) {
    for (size_t i = first + 1; i < first + size; ++i) {
      data.lines.corners.push_back(shape.lines.indices[i - 1].vertex_index);
      data.lines.corners.push_back(shape.lines.indices[i].vertex_index);
    }
    first += size;
  }
  for (const tinyobj::index_t& corner : shape.points.indices)
    data.points.corners.push_back(corner.vertex_index);
}

}  // namespace

ObjData parse_obj(std::string_view text, DVec3 origin) {
  std::string plain;
  text = with_plain_spaces(text, {"mtllib", "usemtl"}, plain);
  std::string joined;
  if (text.find('\\') != std::string_view::npos) text = joined = join_continued_lines(text);
  ObjData data;
  std::istringstream clean(ObjCleaner(text, data).clean());

  tinyobj::attrib_t lists;
  std::vector<tinyobj::shape_t> shapes;
  std::vector<tinyobj::material_t> materials;
  std::string warnings;
  std::string errors;
  if (!tinyobj::LoadObj(&lists, &shapes, &materials, &warnings, &errors, &clean, nullptr,
                        /*triangulate=*/false)) {
    throw Error(std::string(trimmed(errors)));
  }
  take_vertices(lists, origin, data);
  for (const tinyobj::shape_t& shape : shapes) take_elements(shape, data);
  data.pad_lists();
  return data;
}

}  // namespace rastr
