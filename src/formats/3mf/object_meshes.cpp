#include "formats/3mf/object_meshes.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "mesh/build.h"
#include "mesh/faces.h"
#include "mesh/vertices.h"
#include "platform/parallel.h"

namespace rastr::threemf {
namespace {

// Sorts an object's triangles into submeshes by their properties.
class SubmeshSorter {
 public:
  SubmeshSorter(const Buffer<Vec3>& positions, const ModelPart& part, ObjectMeshes& result)
      : positions_(positions), part_(part), result_(result), last_uses_(positions.size()) {}

  void add_triangle(const uint32_t* corners, TriangleProperties properties) {
    if (needs_atlas(part_, properties)) {
      layered_triangles_.push_back(properties);
      for (size_t k = 0; k < 3; ++k) layered_positions_.push_back(positions_[corners[k]]);
      return;
    }
    std::array<Appearance, 3> appearances;
    for (size_t k = 0; k < 3; ++k) {
      const std::optional<Appearance> appearance =
          appearance_of(part_, properties.group, properties.indices[k]);
      if (!appearance) {
        result_.lacks_properties = true;
        return add_triangle(corners, {});
      }
      appearances[k] = *appearance;
    }
    const Appearance& first = appearances[0];
    const auto [found, is_new] = submesh_of_.try_emplace(first.key, result_.submeshes.size());
    if (is_new) result_.submeshes.push_back({.key = first.key, .material_name = first.name});
    Submesh& submesh = result_.submeshes[found->second];
    if (submesh.material_name != first.name) submesh.material_name = {};
    if (first.color != appearances[1].color || first.color != appearances[2].color)
      submesh.mesh.mixes_encoded_colors = true;
    for (size_t k = 0; k < 3; ++k)
      add_corner(corners[k], {found->second, properties.group, properties.indices[k]}, appearances[k]);
  }

  void add_layered_submesh() {
    if (layered_triangles_.empty()) return;
    Submesh& submesh = result_.submeshes.emplace_back();
    submesh.key.colored = true;
    const LayerAtlas& atlas = submesh.atlas.emplace(part_, std::move(layered_triangles_));
    Mesh& mesh = submesh.mesh;
    mesh.positions = std::move(layered_positions_);
    for (uint32_t corner = 0; corner < mesh.positions.size(); ++corner) {
      mesh.indices.push_back(corner);
      mesh.uvs.push_back(atlas.uv(corner / 3, corner % 3));
    }
  }

 private:
  struct Use {
    size_t submesh = SIZE_MAX;
    uint32_t group = no_id;
    uint32_t index = 0;
    bool operator==(const Use&) const = default;
  };

  // A vertex is shared as long as it looks the same as at its last use.
  void add_corner(uint32_t vertex, const Use& use, const Appearance& appearance) {
    Submesh& submesh = result_.submeshes[use.submesh];
    Mesh& mesh = submesh.mesh;
    auto& [last_use, copy] = last_uses_[vertex];
    if (last_use != use) {
      last_use = use;
      copy = static_cast<uint32_t>(mesh.positions.size());
      mesh.positions.push_back(positions_[vertex]);
      if (submesh.key.colored) mesh.colors.push_back(appearance.color);
      if (submesh.key.texture != no_id) mesh.uvs.push_back(appearance.uv);
    }
    mesh.indices.push_back(copy);
  }

  const Buffer<Vec3>& positions_;
  const ModelPart& part_;
  ObjectMeshes& result_;
  std::map<MaterialKey, size_t> submesh_of_;
  std::vector<std::pair<Use, uint32_t>> last_uses_;
  std::vector<TriangleProperties> layered_triangles_;
  Buffer<Vec3> layered_positions_;
};

void factor_out_color(Submesh& submesh) {
  const Buffer<Color>& colors = submesh.mesh.colors;
  if (colors.empty() || std::adjacent_find(colors.begin(), colors.end(), std::not_equal_to()) != colors.end())
    return;
  submesh.uniform_color = colors[0];
  submesh.mesh.colors = Buffer<Color>();
}

// The mesh is finished before it is subdivided, so that painting does not change its normals.
void add_painted_submesh(ObjectSource& object, const Buffer<Vec3>& positions, const MeshingOptions& options,
                         ObjectMeshes& result) {
  Submesh submesh{};
  submesh.mesh.positions = positions;
  submesh.mesh.indices = object.corners;
  Buffer<uint32_t> triangles(object.corners.size() / 3);
  std::iota(triangles.begin(), triangles.end(), 0);
  result.dropped += finish_mesh(
      submesh.mesh, {.crease_degrees = options.crease_degrees, .repair = true, .tags = &triangles});
  if (triangles.empty()) return;
  std::vector<PaintedFace> faces(triangles.size());
  parallel_ranges(faces.size(), mesh_grain, [&](size_t begin, size_t end) {
    for (size_t face = begin; face < end; ++face) {
      const size_t triangle = triangles[face];
      const auto [start, size] = object.paint_spans.empty() ? PaintSpan() : object.paint_spans[triangle];
      faces[face] = {std::string_view(object.paint_codes).substr(start, size),
                     object.filaments.empty() ? 0 : object.filaments[triangle],
                     positions[object.corners[3 * triangle]]};
    }
  });
  object.paint_spans = std::vector<PaintSpan>();
  Painting painting = apply_painting(submesh.mesh, faces, object.paint_dialect, options.triangles);
  submesh.filaments = std::move(painting.filaments);
  result.has_damaged_painting = painting.damaged;
  result.submeshes.push_back(std::move(submesh));
}

}  // namespace

ObjectMeshes build_object_meshes(ObjectSource& object, const ModelPart& part, const MeshingOptions& options) {
  ObjectMeshes result;
  Buffer<Vec3> positions(object.vertices.size());
  std::ranges::transform(object.vertices, positions.begin(), [](DVec3 vertex) { return Vec3(vertex); });
  result.origin = local_origin(positions);
  for (size_t i = 0; i < positions.size(); ++i) positions[i] = Vec3(object.vertices[i] - result.origin);
  object.vertices = Buffer<DVec3>();
  if (!object.beams.empty()) {
    Mesh& beams = result.submeshes.emplace_back().mesh;
    beams.primitive = Primitive::lines;
    beams.positions = positions;
    beams.indices = std::move(object.beams);
  }

  const bool has_properties = !object.properties.empty() || object.own_properties.group != no_id;
  if (options.uses_filaments &&
      (!object.paint_spans.empty() || (!object.filaments.empty() && !has_properties))) {
    add_painted_submesh(object, positions, options, result);
  } else if (has_properties) {
    SubmeshSorter sorter(positions, part, result);
    for (size_t triangle = 0; triangle < object.corners.size() / 3; ++triangle) {
      sorter.add_triangle(&object.corners[3 * triangle],
                          object.properties.empty() ? object.own_properties : object.properties[triangle]);
    }
    sorter.add_layered_submesh();
  } else {
    Mesh& mesh = result.submeshes.emplace_back().mesh;
    mesh.positions = std::move(positions);
    mesh.indices = std::move(object.corners);
  }
  object.corners = Buffer<uint32_t>();
  object.properties = std::vector<TriangleProperties>();

  std::erase_if(result.submeshes, [](const Submesh& submesh) { return submesh.mesh.indices.empty(); });
  for (Submesh& submesh : result.submeshes) {
    if (!submesh.filaments.empty()) continue;
    factor_out_color(submesh);
    result.dropped += finish_mesh(submesh.mesh, {options.crease_degrees, true});
  }
  return result;
}

}  // namespace rastr::threemf
