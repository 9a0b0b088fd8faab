#include "studio/point_size.h"

#include <algorithm>
#include <cmath>

#include "scene/census.h"

namespace rastr {
namespace {

constexpr uint64_t fewest_points = 100;
constexpr int finest_level = 16;

// The Morton code of the point's cell in a grid of 2^finest_level to a side. A coarser grid's code is a
// prefix of it.
uint64_t morton_code(DVec3 share) {
  const glm::uvec3 cell(glm::clamp(share, 0.0, 1.0) * ((1 << finest_level) - 1.0));
  uint64_t code = 0;
  for (int bit = finest_level - 1; bit >= 0; --bit)
    code = code << 3 | (cell.x >> bit & 1) << 2 | (cell.y >> bit & 1) << 1 | (cell.z >> bit & 1);
  return code;
}

}  // namespace

// Estimates the surface's area by box counting, in the finest grid whose occupied cells hold several points
// each. A surface crosses a cell with about two thirds of the area of one of its sides.
std::optional<double> surface_point_size(const Model& model) {
  const uint64_t points = take_census(model).points;
  if (points < fewest_points) return std::nullopt;
  const Bounds box = exact_bounds(model);
  const double side = std::max({box.size().x, box.size().y, box.size().z});
  if (!(side > 0) || std::isinf(side)) return std::nullopt;

  const uint64_t step = points / 65536 + 1;
  std::vector<uint64_t> codes;
  for (const Piece& piece : model.pieces) {
    const Mesh& mesh = *piece.mesh;
    for (size_t i = 0; mesh.primitive == Primitive::points && i < mesh.indices.size(); i += step) {
      codes.push_back(morton_code(
          (transform_point(piece.model_from_mesh, DVec3(mesh.positions[mesh.indices[i]])) - box.min) / side));
    }
  }
  std::sort(codes.begin(), codes.end());
  const size_t sampled = codes.size();
  codes.erase(std::unique(codes.begin(), codes.end()), codes.end());
  const size_t distinct = codes.size();
  double cell = side / (1 << finest_level);
  for (; codes.size() > 1 && codes.size() * 4 > distinct; cell *= 2) {
    for (uint64_t& code : codes) code >>= 3;
    codes.erase(std::unique(codes.begin(), codes.end()), codes.end());
  }
  const double area = static_cast<double>(codes.size()) * cell * cell * 2 / 3;
  const double spacing = std::sqrt(area * static_cast<double>(sampled) / static_cast<double>(distinct) /
                                   static_cast<double>(points));
  return std::min(2.6 * spacing, side / 16);
}

}  // namespace rastr
