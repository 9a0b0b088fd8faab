#include "formats/model/raw_model.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <string>

#include "mesh/build.h"
#include "platform/error.h"

namespace rastr {
namespace {

// A mesh of one kind of primitive, before it is split by material.
struct TaggedMesh {
  Mesh mesh;
  Buffer<uint32_t> materials;  // of each primitive; empty when all have `common`
  uint32_t common = 0;
};

TaggedMesh triangulated(RawModel& raw) {
  Column& materials = raw.faces.materials;
  TaggedMesh tagged{std::move(raw.vertices), {}, materials[0]};
  Mesh& mesh = tagged.mesh;
  Buffer<uint32_t> corners = std::move(raw.faces.corners);
  if (raw.face_sizes.is_uniform() && raw.face_sizes[0] == 3) {
    mesh.indices = std::move(corners);
    tagged.materials = std::move(materials).listed();
    return tagged;
  }
  mesh.indices.reserve(3 * (corners.size() - std::min(corners.size(), 2 * raw.face_sizes.size())));
  for (size_t face = 0, first = 0; face < raw.face_sizes.size(); first += raw.face_sizes[face++]) {
    append_face(mesh, std::span(corners).subspan(first, raw.face_sizes[face]));
    if (!materials.is_uniform()) tagged.materials.resize(mesh.indices.size() / 3, materials[face]);
    if (!raw.smoothing_groups.empty() && raw.face_sizes[face] > 0) {
      raw.smoothing_groups.resize(mesh.positions.size(), uint32_t{raw.smoothing_groups[corners[first]]});
    }
  }
  return tagged;
}

TaggedMesh unconnected(Mesh vertices, Primitive primitive, Elements& elements, bool keeps_normals) {
  TaggedMesh tagged{std::move(vertices), {}, elements.materials[0]};
  tagged.mesh.primitive = primitive;
  tagged.mesh.indices = std::move(elements.corners);
  if (!keeps_normals) tagged.mesh.normals = {};
  tagged.materials = std::move(elements.materials).listed();
  return tagged;
}

// Turns triangles into their edges if all are squashed flat, so that there is still something to see.
bool outline_if_all_degenerate(TaggedMesh& tagged) {
  Mesh& mesh = tagged.mesh;
  for (size_t face = 0; face < mesh.primitive_count(); ++face) {
    if (is_positive_finite(glm::length(area_normal(mesh, face)))) return false;
  }
  Buffer<uint32_t> lines;
  for (size_t corner = 0; corner < mesh.indices.size(); ++corner) {
    const uint32_t from = mesh.indices[corner];
    const uint32_t to = mesh.indices[next_corner(corner)];
    if (!is_positive_finite(glm::distance(DVec3(mesh.positions[from]), DVec3(mesh.positions[to])))) continue;
    lines.insert(lines.end(), {from, to});
  }
  if (lines.empty()) return false;
  mesh.edge_flags = {};
  Elements edges{std::move(lines), {}};
  tagged = unconnected(std::move(mesh), Primitive::lines, edges, false);
  return true;
}

using PartSpans = std::map<uint32_t, std::vector<PartSpan>>;  // by material

// Turns the tags from groups into materials, and returns which primitives of each material are whose.
PartSpans resolve_groups(TaggedMesh& tagged, const std::vector<ElementGroup>& groups) {
  PartSpans spans;
  const auto add = [&](uint32_t group, size_t count) {
    std::vector<PartSpan>& own = spans[groups[group].material];
    own.push_back({(own.empty() ? 0 : own.back().end) + count, groups[group].part, group});
    return groups[group].material;
  };
  if (tagged.materials.empty()) tagged.common = add(tagged.common, tagged.mesh.primitive_count());
  for (auto begin = tagged.materials.begin(); begin != tagged.materials.end();) {
    const auto end = std::find_if(begin, tagged.materials.end(), [&](uint32_t tag) { return tag != *begin; });
    std::fill(begin, end, tagged.common = add(*begin, end - begin));
    begin = end;
  }
  return spans;
}

// Returns how many primitives were dropped.
size_t add_pieces(TaggedMesh tagged, FinishOptions options, const std::vector<ElementGroup>& groups,
                  const MaterialOf& material_of, Model& model) {
  const auto material_in = [&](uint32_t tag) { return groups.empty() ? tag : groups[tag].material; };
  const bool is_mixed = std::ranges::any_of(
      tagged.materials, [&](uint32_t tag) { return material_in(tag) != material_in(tagged.materials[0]); });
  if (!tagged.materials.empty()) options.tags = &tagged.materials;
  const size_t dropped = finish_mesh(tagged.mesh, options);
  PartSpans spans = groups.empty() ? PartSpans() : resolve_groups(tagged, groups);
  const auto add = [&](Mesh& mesh, uint32_t number) {
    if (mesh.indices.empty()) return;
    MaterialPtr material = material_of(number, mesh);
    model.pieces.push_back({std::make_shared<const Mesh>(std::move(mesh)), std::move(material)});
    if (groups.empty()) return;
    model.pieces.back().spans = std::make_shared<const std::vector<PartSpan>>(std::move(spans[number]));
  };
  if (!is_mixed || tagged.materials.empty()) {
    add(tagged.mesh, tagged.common);
  } else {
    std::vector<Mesh> meshes =
        split_mesh(tagged.mesh, tagged.materials, std::ranges::max(tagged.materials) + 1);
    for (uint32_t number = 0; number < meshes.size(); ++number) add(meshes[number], number);
  }
  return dropped;
}

}  // namespace

void Column::append_listed(uint32_t value, size_t count) {
  values_.resize(size_, common_);
  values_.resize(size_ + count, value);
}

void Column::append(const Column& other) {
  if (other.is_uniform()) return append(other.common_, other.size_);
  for (const uint32_t value : other.values_) append(value);
}

std::string vertex_out_of_range(int64_t index, size_t vertex_count) {
  return "vertex index " + std::to_string(index) + " is out of range: there are " +
         std::to_string(vertex_count) + " vertices";
}

Model build_model(RawModel raw, const MaterialOf& material_of, const ModelFile& file, LoadContext context) {
  const bool has_faces = !raw.faces.corners.empty();
  const bool has_lines = !raw.lines.corners.empty();
  if (!has_faces && !has_lines && raw.points.corners.empty()) {
    raw.points.corners.resize(raw.vertices.positions.size());
    std::iota(raw.points.corners.begin(), raw.points.corners.end(), 0);
  }
  const size_t face_corners = raw.faces.corners.size();
  context.limits.triangles.check(face_corners - std::min(face_corners, 2 * raw.face_sizes.size()) +
                                 raw.lines.corners.size() / 2 + raw.points.corners.size());

  std::vector<TaggedMesh> meshes;
  if (!raw.points.corners.empty()) {
    Mesh vertices = has_faces || has_lines ? Mesh(raw.vertices) : std::move(raw.vertices);
    meshes.push_back(unconnected(std::move(vertices), Primitive::points, raw.points, !has_faces));
  }
  if (has_lines) meshes.push_back(unconnected(raw.vertices, Primitive::lines, raw.lines, false));
  if (has_faces) meshes.push_back(triangulated(raw));
  if (has_faces && meshes.size() == 1 && outline_if_all_degenerate(meshes[0])) {
    warn(context, file.path, "no face has any area, so their edges are drawn");
  }

  Model model;
  size_t dropped = 0;
  const FinishOptions options{file.crease_degrees, true, raw.welded, raw.smoothing_groups};
  for (; !meshes.empty(); meshes.pop_back()) {
    dropped += add_pieces(std::move(meshes.back()), options, raw.groups, material_of, model);
  }
  for (Piece& piece : model.pieces) piece.model_from_mesh = translation(raw.origin);
  if (dropped > 0 && model.pieces.empty()) {
    throw Error("the file holds nothing to draw: every face has no area, or a corner that is not finite");
  }
  warn_of_dropped(dropped, file.path, context);
  return model;
}

}  // namespace rastr
