#include "formats/3mf/pieces.h"

#include <algorithm>
#include <map>

#include "mesh/build.h"
#include "mesh/vertices.h"

namespace rastr::threemf {
namespace {

class PieceCutter {
 public:
  PieceCutter(const Buffer<Vec3>& positions, const ModelPart& part, Pieces& result)
      : positions_(positions), part_(part), result_(result), last_uses_(positions.size()) {}

  void add_triangle(const uint32_t* corners, TriangleProperties properties) {
    std::array<Paint, 3> paints;
    for (size_t k = 0; k < 3; ++k) {
      const std::optional<Paint> paint = paint_of(part_, properties.group, properties.indices[k]);
      if (!paint) {
        result_.lacks_properties = true;
        return add_triangle(corners, {});
      }
      paints[k] = *paint;
    }
    const auto [found, is_new] = piece_of_.try_emplace(paints[0].finish, result_.pieces.size());
    if (is_new) result_.pieces.push_back({paints[0].finish});
    for (size_t k = 0; k < 3; ++k)
      add_corner(corners[k], {found->second, properties.group, properties.indices[k]}, paints[k]);
  }

 private:
  struct Use {
    size_t piece = SIZE_MAX;
    uint32_t group = no_id;
    uint32_t index = 0;
    bool operator==(const Use&) const = default;
  };

  // A vertex is shared as long as it looks the same as at its last use.
  void add_corner(uint32_t vertex, const Use& use, const Paint& paint) {
    Piece& piece = result_.pieces[use.piece];
    Mesh& mesh = piece.mesh;
    auto& [last_use, copy] = last_uses_[vertex];
    if (last_use != use) {
      last_use = use;
      copy = static_cast<uint32_t>(mesh.positions.size());
      mesh.positions.push_back(positions_[vertex]);
      if (piece.finish.colored) mesh.colors.push_back(paint.color);
      if (piece.finish.texture != no_id) mesh.uvs.push_back(paint.uv);
    }
    mesh.indices.push_back(copy);
  }

  const Buffer<Vec3>& positions_;
  const ModelPart& part_;
  Pieces& result_;
  std::map<Finish, size_t> piece_of_;
  std::vector<std::pair<Use, uint32_t>> last_uses_;
};

void factor_out_color(Piece& piece) {
  const Buffer<Color>& colors = piece.mesh.colors;
  if (colors.empty() || std::adjacent_find(colors.begin(), colors.end(), std::not_equal_to()) != colors.end())
    return;
  piece.uniform_color = colors[0];
  piece.mesh.colors = Buffer<Color>();
}

Piece beam_piece(const Buffer<Vec3>& positions, Buffer<uint32_t> beams) {
  Piece piece{};
  piece.mesh.primitive = Primitive::lines;
  piece.mesh.positions = positions;
  piece.mesh.indices = std::move(beams);
  return piece;
}

}  // namespace

Pieces cut_into_pieces(ObjectSource& object, const ModelPart& part, double crease_degrees) {
  Pieces result;
  Buffer<Vec3> positions(object.vertices.size());
  std::ranges::transform(object.vertices, positions.begin(), [](DVec3 vertex) { return Vec3(vertex); });
  result.origin = local_origin(positions);
  for (size_t i = 0; i < positions.size(); ++i) positions[i] = Vec3(object.vertices[i] - result.origin);
  object.vertices = std::vector<DVec3>();
  if (!object.beams.empty()) result.pieces.push_back(beam_piece(positions, std::move(object.beams)));

  if (object.properties.empty() && object.own_properties.group == no_id) {
    Mesh& mesh = result.pieces.emplace_back().mesh;
    mesh.positions = std::move(positions);
    mesh.indices = std::move(object.corners);
  } else {
    PieceCutter cutter(positions, part, result);
    for (size_t triangle = 0; triangle < object.corners.size() / 3; ++triangle) {
      cutter.add_triangle(&object.corners[3 * triangle],
                          object.properties.empty() ? object.own_properties : object.properties[triangle]);
    }
    object.corners = Buffer<uint32_t>();
    object.properties = std::vector<TriangleProperties>();
  }
  std::erase_if(result.pieces, [](const Piece& piece) { return piece.mesh.indices.empty(); });
  for (Piece& piece : result.pieces) {
    factor_out_color(piece);
    result.dropped += finish_mesh(piece.mesh, {crease_degrees, true});
  }
  return result;
}

}  // namespace rastr::threemf
