#include "shape/surface.h"

#include <span>

#include "platform/error.h"
#include "platform/parallel.h"

namespace rastr::shape {
namespace {

constexpr size_t surface_grain = 1 << 16;

// A triangle with two corners in one place draws nothing. Strips use such triangles to join distant pieces,
// and some readers drop them, so each is folded to a point of a real triangle.
void fold_stitches(std::span<std::array<uint32_t, 3>> triangles, const Buffer<DVec3>& positions) {
  const auto is_stitch = [&](const std::array<uint32_t, 3>& corners) {
    const auto& [a, b, c] = corners;
    return positions[a] == positions[b] || positions[b] == positions[c] || positions[c] == positions[a];
  };
  const auto real = std::ranges::find_if_not(triangles, is_stitch);
  if (real == triangles.end()) return;
  const uint32_t vertex = real->front();
  parallel_ranges(triangles.size(), surface_grain, [&](size_t begin, size_t end) {
    std::ranges::replace_if(triangles.subspan(begin, end - begin), is_stitch,
                            std::array{vertex, vertex, vertex});
  });
}

}  // namespace

Surface::Surface(const Model& model, DVec3 origin) : model_(&model), origin_(origin) {
  for (const Piece& piece : model.pieces) {
    const uint64_t triangles = first_triangles_.back() + piece.mesh->primitive_count();
    const uint64_t vertices = first_vertices_.back() + piece.mesh->positions.size();
    if (std::max(triangles, vertices) > INT32_MAX) throw Error("the model is too large to compare");
    first_triangles_.push_back(triangles);
    first_vertices_.push_back(vertices);
  }
  positions_.resize(first_vertices_.back());
  corners_.resize(first_triangles_.back());
  parallel_for(model.pieces.size(), [&](size_t index, int /*worker*/) {
    const Mesh& mesh = *model.pieces[index].mesh;
    const DMat4 local_from_mesh = translation(-origin) * model.pieces[index].model_from_mesh;
    const uint32_t base = first_vertices_[index];
    parallel_ranges(mesh.positions.size(), surface_grain, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i)
        positions_[base + i] = transform_point(local_from_mesh, DVec3(mesh.positions[i]));
    });
    const size_t last = mesh.corners() - 1;
    const bool mirrored = last == 2 && glm::determinant(DMat3(local_from_mesh)) < 0;
    const size_t second = mirrored ? 2 : std::min<size_t>(last, 1);
    const size_t third = mirrored ? 1 : last;
    parallel_ranges(mesh.primitive_count(), surface_grain, [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) {
        const uint32_t* indices = &mesh.indices[i * mesh.corners()];
        corners_[first_triangles_[index] + i] = {base + indices[0], base + indices[second],
                                                 base + indices[third]};
      }
    });
    if (last == 2)
      fold_stitches(std::span(corners_).subspan(first_triangles_[index], mesh.primitive_count()), positions_);
  });
}

size_t Surface::piece_of(uint32_t triangle) const {
  return std::ranges::upper_bound(first_triangles_, triangle) - first_triangles_.begin() - 1;
}

Bounds Surface::bounds() const {
  Buffer<uint8_t> used(positions_.size(), 0);
  for (const std::array<uint32_t, 3>& corners : corners_)
    used[corners[0]] = used[corners[1]] = used[corners[2]] = 1;
  Bounds box;
  // Distances are raised to the sixth power on the way.
  constexpr double farthest = 1e45;
  for (size_t i = 0; i < positions_.size(); ++i) {
    if (used[i] == 0) continue;
    if (!(length_squared(positions_[i]) < farthest * farthest))
      throw Error("a part lies too far away to compare");
    box.add(positions_[i]);
  }
  return box;
}

bool Surface::has_float_coordinates() const {
  return std::ranges::all_of(positions_,
                             [&](DVec3 local) { return DVec3(Vec3(local + origin_)) == local + origin_; });
}

void Surface::move_origin(DVec3 origin) {
  const DVec3 shift = origin_ - origin;
  origin_ = origin;
  parallel_ranges(positions_.size(), surface_grain, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) positions_[i] += shift;
  });
}

}  // namespace rastr::shape
