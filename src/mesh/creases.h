#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "mesh/faces.h"
#include "mesh/mesh.h"
#include "mesh/weld.h"

namespace rastr {

// A triangle mesh, and how its faces share normals.
struct Smoothing {
  const Mesh& mesh;
  const Weld& weld;
  double crease_degrees;
  std::span<const Vec3> face_normals;  // as in NormalInputs; may be empty
  std::span<const float> weights{};    // for each corner, a factor on its face's area; empty means 1

  [[gnu::always_inline]] Vec3 face_normal(size_t face) const {
    return face_normals.empty() ? Vec3(area_normal(mesh, face)) : face_normals[face];
  }
  double weight(size_t corner) const { return weights.empty() ? 1 : weights[corner]; }
};

// Whether a vector of floats with this squared length is far from both underflow and overflow.
inline bool is_safe_square(float square) {
  return square > 1e-30F && square < 1e30F;
}

// A CAD exporter cuts each flat face into triangles of any size. If each were weighted by its own area, a
// fillet beside the slivers would tilt their normals, and streaks would run across the face.
//
// This gives a factor for each corner, which gives a flat face the weight of its whole area at each vertex of
// its outline, however it is cut. It is empty for a mesh with few flat faces, or one too fine for streaks to
// show.
Buffer<float> flat_face_weights(const Smoothing& smoothing);

// The copies of vertices that creases call for.
struct Splits {
  struct Move {
    uint32_t corner;
    uint32_t copy;
  };
  std::vector<uint32_t> sources;  // of each copy
  std::vector<Vec3> normals;      // of each copy
  std::vector<Move> moves;
  bool mixed_winding = false;  // two faces ran the same way along an edge
};

// Cuts the fan of faces round each candidate vertex at its creases, and gives each sector a normal. A vertex
// gets the normal of its first sector in `normals`, and the result has its copies for the others.
std::vector<Splits> split_crease_candidates(const Smoothing& smoothing, const Buffer<uint8_t>& candidates,
                                            Buffer<Vec3>& normals);

}  // namespace rastr
