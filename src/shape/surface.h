#pragma once

#include <cstdint>
#include <vector>

#include "scene/model.h"
#include "shape/triangle.h"

namespace rastr::shape {

inline constexpr uint32_t no_triangle = UINT32_MAX;

// All of a model's primitives in one list, piece after piece, measured from an origin. The model must outlive
// it. A mirrored piece's triangles are turned over, so that they still face outward.
class Surface {
 public:
  Surface(const Model& model, DVec3 origin);

  const Model& model() const { return *model_; }
  DVec3 origin() const { return origin_; }
  uint32_t size() const { return static_cast<uint32_t>(corners_.size()); }

  Triangle triangle(uint32_t index) const {
    const std::array<uint32_t, 3>& corners = corners_[index];
    return {positions_[corners[0]], positions_[corners[1]], positions_[corners[2]]};
  }

  size_t piece_of(uint32_t triangle) const;
  // Of a piece, or of the one past the last.
  uint32_t first_triangle(size_t piece) const { return first_triangles_[piece]; }
  // In the mesh of the triangle's piece.
  uint32_t mesh_vertex(size_t piece, uint32_t triangle, int corner) const {
    return corners_[triangle][corner] - first_vertices_[piece];
  }

  // Around the primitives, leaving out any vertex that none of them uses.
  Bounds bounds() const;
  // Whether single precision holds every coordinate of the model exactly.
  bool has_float_coordinates() const;
  void move_origin(DVec3 origin);

 private:
  const Model* model_;
  DVec3 origin_;
  Buffer<DVec3> positions_;
  Buffer<std::array<uint32_t, 3>> corners_;
  std::vector<uint32_t> first_triangles_{0};
  std::vector<uint32_t> first_vertices_{0};
};

}  // namespace rastr::shape
