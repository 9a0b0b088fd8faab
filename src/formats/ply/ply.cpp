#include <algorithm>
#include <cmath>
#include <functional>
#include <string>

#include "formats/files/images.h"
#include "formats/files/readers.h"
#include "formats/model/material_recipe.h"
#include "formats/model/raw_model.h"
#include "formats/model/vertex_colors.h"
#include "formats/ply/ply_roles.h"
#include "formats/ply/ply_values.h"
#include "formats/text/text.h"
#include "platform/number_text.h"

namespace rastr {
namespace {

struct PlyRow {
  std::array<double, static_cast<size_t>(PlyRole::texture) + 1> numbers{};
  std::vector<double> corners;
  std::vector<double> corner_uvs;

  double& operator[](PlyRole role) { return numbers[static_cast<size_t>(role)]; }
  Color color() {
    return {(*this)[PlyRole::red], (*this)[PlyRole::green], (*this)[PlyRole::blue], (*this)[PlyRole::alpha]};
  }
};

constexpr double min_opacity_logit = -2.944;  // an opacity of 5%

template <class Values>
class PlyReader {
 public:
  PlyReader(const PlyHeader& header, Values values, DVec3 origin, size_t& invisible_splats)
      : header_(header), values_(values), origin_(origin), invisible_splats_(invisible_splats) {}

  RawModel read() && {
    const auto is_vertex = [](const PlyElement& element) {
      return equal_ignoring_case(element.name, "vertex");
    };
    const auto vertices = std::ranges::find_if(header_.elements, is_vertex);
    if (vertices == header_.elements.end()) throw Error("the header has no \"vertex\" element");
    vertex_count_ = vertices->count;
    for (const PlyElement& element : header_.elements) {
      const PlyLayout layout(element);
      if (&element == &*vertices) {
        read_vertices(element, layout);
      } else if (equal_ignoring_case(element.name, "face") && element.count > 0) {
        if (!layout.has(PlyRole::corners)) throw Error("the faces have no \"vertex_indices\" list");
        raw_.faces.corners.reserve(3 * element.count);
        read_rows(element, layout, [&](PlyRow& row) { add_face(row, layout); });
      } else if (equal_ignoring_case(element.name, "tristrips") && layout.has(PlyRole::corners)) {
        read_rows(element, layout, [&](PlyRow& row) { add_strips(row.corners); });
      } else if (equal_ignoring_case(element.name, "edge") && layout.has(PlyRole::end)) {
        read_rows(element, layout, [&](PlyRow& row) {
          for (const PlyRole role : {PlyRole::start, PlyRole::end})
            raw_.lines.corners.push_back(vertex(row[role]));
        });
      } else if (!element.properties.empty()) {
        read_rows(element, layout, [](PlyRow& /*row*/) {});
      }
    }
    drop_invisible_splats();
    apply_face_values();
    return std::move(raw_);
  }

 private:
  void read_list(const PlyProperty& property, PlyType count_type, std::vector<double>& list) {
    const double count = values_.next(count_type);
    if (!(count >= 0)) values_.fail("a list has a negative length");
    if (count > static_cast<double>(values_.unread().size()))
      values_.fail("the file is too short for a list");
    list.clear();
    for (auto left = static_cast<size_t>(count); left > 0; --left)
      list.push_back(values_.next(property.type));
  }

  template <class Use>
  void read_rows(const PlyElement& element, const PlyLayout& layout, const Use& use) {
    constexpr size_t rows_to_a_release = size_t{1} << 18;
    PlyRow row;
    row[PlyRole::alpha] = 1;
    std::vector<double> unused;
    for (uint64_t i = 0; i < element.count; ++i) {
      if (i % rows_to_a_release == 0) release_file_pages({header_.body.data(), values_.unread().data()});
      values_.begin_row();
      for (const PlyField& field : layout.fields) {
        const PlyProperty& property = field.property;
        if (field.role == PlyRole::none && !values_.has_more()) break;
        if (property.count_type) {
          read_list(property, *property.count_type,
                    field.role == PlyRole::none      ? unused
                    : field.role == PlyRole::corners ? row.corners
                                                     : row.corner_uvs);
        } else if (field.role == PlyRole::none) {
          values_.skip(property.type);
        } else {
          row[field.role] = values_.next(property.type) * field.scale + field.offset;
        }
      }
      use(row);
      values_.end_row();
    }
  }

  void read_vertices(const PlyElement& element, const PlyLayout& layout) {
    using enum PlyRole;
    // PlayCanvas and SuperSplat pack each splat into a few integers, relative to a "chunk" element.
    if (std::ranges::count(element.properties, "packed_position", &PlyProperty::name) > 0) {
      throw Error(
          "this is a compressed Gaussian splat file, which rastr does not read; export it as an uncompressed "
          "PLY");
    }
    if (!layout.has(x) || !layout.has(y)) throw Error("the vertices have no \"x\" and \"y\" properties");
    const bool has_normals = layout.has(nx) && layout.has(ny) && layout.has(nz);
    const bool has_uvs = layout.has(u) && layout.has(v);
    const bool has_colors = layout.has_color();
    const bool has_opacity = layout.has(opacity);
    Mesh& mesh = raw_.vertices;
    mesh.positions.reserve(element.count);
    if (has_normals) mesh.normals.reserve(element.count);
    if (has_uvs) mesh.uvs.reserve(element.count);
    if (has_colors) mesh.colors.reserve(element.count);
    read_rows(element, layout, [&](PlyRow& row) {
      mesh.positions.emplace_back(DVec3(row[x], row[y], row[z]) - origin_);
      if (has_normals) mesh.normals.emplace_back(row[nx], row[ny], row[nz]);
      if (has_uvs) mesh.uvs.emplace_back(row[u], row[v]);
      if (has_colors) mesh.colors.push_back(row.color());
      if (has_opacity && row[opacity] >= min_opacity_logit)
        visible_splats_.push_back(mesh.positions.size() - 1);
    });
    // A splat's colour may overshoot, which must not be taken for a range of 0 to 255.
    if (layout.is_splat) {
      for (Color& color : mesh.colors) color = glm::min(color, 1.0F);
    }
  }

  // Splats are drawn as opaque points, so a haze of nearly clear ones would hide the model.
  void drop_invisible_splats() {
    const size_t count = raw_.vertices.positions.size();
    const bool is_cloud = raw_.faces.corners.empty() && raw_.lines.corners.empty();
    if (!is_cloud || visible_splats_.empty() || visible_splats_.size() == count) return;
    invisible_splats_ = count - visible_splats_.size();
    Mesh visible;
    copy_vertices(raw_.vertices, visible_splats_, visible);
    raw_.vertices = std::move(visible);
  }

  uint32_t vertex(double index) const {
    if (index >= 0 && index < static_cast<double>(vertex_count_)) return static_cast<uint32_t>(index);
    values_.fail(
        vertex_out_of_range(std::abs(index) < 0x1p62 ? static_cast<int64_t>(index) : -1, vertex_count_));
  }

  void add_face(PlyRow& row, const PlyLayout& layout) {
    const size_t size = row.corners.size();
    if (size == 0) return;
    if (layout.has_color()) {
      face_colors_.resize(raw_.face_sizes.size(), no_color);
      face_colors_.push_back(row.color());
    }
    if (row.corner_uvs.size() == 2 * size) {
      corner_uvs_.resize(raw_.faces.corners.size(), Vec2(0));
      for (size_t i = 0; i < size; ++i)
        corner_uvs_.emplace_back(row.corner_uvs[2 * i], row.corner_uvs[2 * i + 1]);
    }
    for (const double index : row.corners) raw_.faces.corners.push_back(vertex(index));
    raw_.face_sizes.append(size);
    const auto textures = static_cast<double>(header_.textures.size());
    const double texture = row[PlyRole::texture];
    raw_.faces.materials.append(
        static_cast<uint32_t>(texture >= 0 && texture < textures ? texture : textures));
  }

  // An index of -1 starts a new strip.
  void add_strips(const std::vector<double>& indices) {
    size_t length = 0;
    for (size_t i = 0; i < indices.size(); ++i) {
      length = indices[i] == -1 ? 0 : length + 1;
      if (length < 3) continue;
      const size_t odd = length % 2 == 0 ? 1 : 0;
      for (const size_t at : {i - 2 + odd, i - 1 - odd, i}) raw_.faces.corners.push_back(vertex(indices[at]));
      raw_.face_sizes.append(3);
      raw_.faces.materials.append(0);
    }
  }

  void apply_face_values() {
    tidy_colors(raw_.vertices.colors);
    if (!face_colors_.empty()) face_colors_.resize(raw_.face_sizes.size(), no_color);
    tidy_colors(face_colors_);
    // MeshLab writes both, with one colour for all in the list that is not in use.
    const bool faces_vary =
        std::ranges::adjacent_find(face_colors_, std::not_equal_to()) != face_colors_.end();
    if (raw_.vertices.colors.empty() || faces_vary) apply_face_colors(raw_, face_colors_);
    if (corner_uvs_.empty()) return;
    corner_uvs_.resize(raw_.faces.corners.size(), Vec2(0));
    raw_.vertices.uvs = values_to_vertices(
        raw_, Vec2(0), [&](size_t /*face*/, size_t corner) { return corner_uvs_[corner]; });
  }

  const PlyHeader& header_;
  Values values_;
  DVec3 origin_;
  size_t& invisible_splats_;
  Buffer<uint32_t> visible_splats_;
  size_t vertex_count_ = 0;
  RawModel raw_;
  Buffer<Color> face_colors_;
  Buffer<Vec2> corner_uvs_;
};

MaterialPtr textured_material(std::string_view name, Mesh& mesh, const ModelFile& file, LoadContext context) {
  Texture texture;
  texture.frames = {use_texture_file(file.path, name, context)};
  MaterialPtr plain = material_for_colors(mesh);
  const auto make = [draft = std::make_shared<const Texture>(texture), plain](RecipeImages& images) {
    Material material;
    material.texture = images.texture(draft);
    return material.texture ? material : plain ? std::optional(*plain) : std::nullopt;
  };
  if (!texture.frames[0]) return plain;
  std::swap(mesh.colors, mesh.covered_colors);
  return material_from({make}, context);
}

}  // namespace

bool is_ply(std::string_view bytes) {
  std::string storage;
  TextScanner scanner(decode_head(bytes, storage));
  return scanner.find_word() && equal_ignoring_case(scanner.word(), "ply") && !scanner.has_word();
}

Model read_ply(const ModelFile& file, LoadContext context) {
  std::string storage;
  const std::string_view text = decode_text(file.bytes, storage);
  const PlyHeader header = read_ply_header(text);
  size_t invisible_splats = 0;
  RawModel raw = read_near_origin([&](DVec3 origin) {
    if (header.encoding == PlyEncoding::text)
      return PlyReader(header, PlyTextValues(text, header.body), origin, invisible_splats).read();
    return PlyReader(header, PlyBinaryValues(header.body, header.encoding == PlyEncoding::big_endian), origin,
                     invisible_splats)
        .read();
  });
  if (invisible_splats > 0)
    warn(context, file.path, "left out " + counted(invisible_splats, "splat") + " with an opacity under 5%");
  const auto material_of = [&](uint32_t number, Mesh& mesh) {
    if (number >= header.textures.size() || mesh.uvs.empty()) return material_for_colors(mesh);
    return textured_material(header.textures[number], mesh, file, context);
  };
  return build_model(std::move(raw), material_of, file, context);
}

}  // namespace rastr
