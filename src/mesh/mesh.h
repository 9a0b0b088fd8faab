#pragma once

#include <cstdint>

#include "math/bounds.h"
#include "math/color.h"
#include "math/vectors.h"
#include "platform/buffer.h"

namespace rastr {

// Made normals split where faces meet at more than this, unless a scene says otherwise.
inline constexpr double usual_crease_degrees = 40;

// The value is the number of corners. Strips, loops, fans and polygons are expanded when a mesh is built.
enum class Primitive { points = 1, lines = 2, triangles = 3 };

inline constexpr uint8_t all_edges = 7;  // see Mesh::edge_flags

// Geometry ready to draw. Each vertex array is empty or as long as `positions`, every number is finite, and
// every index is in range.
struct Mesh {
  Primitive primitive = Primitive::triangles;
  Buffer<uint32_t> indices;  // corners() to a primitive, for points too

  Buffer<Vec3> positions;
  Buffer<float> w;        // the positions' homogeneous coordinate; empty means 1
  Buffer<Vec3> normals;   // unit length. Triangles always have them; lines and points without are drawn unlit
  Buffer<Vec4> tangents;  // for normal maps: the bitangent, along +v, is cross(normal, xyz) * w
  Buffer<Vec2> uvs;       // v = 0 is an image's bottom row
  Buffer<Vec2> second_uvs;
  Buffer<Color> colors;
  Buffer<Color> covered_colors;  // a scan's, which its texture repeats. They become `colors` if that is lost
  Buffer<float> sizes;           // of points, in place of the state's point_size

  // For each triangle, bit k is set when the edge from corner k to the next belongs to the outline of the
  // face that the triangle came from. Empty means every edge.
  Buffer<uint8_t> edge_flags;

  bool colors_are_linear = false;     // as glTF's are
  bool mixes_encoded_colors = false;  // interpolate in sRGB and then decode, as 3MF does
  bool normals_unoriented = false;    // a point cloud's: turn each towards the viewer
  Bounds bounds;                      // of positions / w, leaving out those at infinity

  size_t corners() const { return static_cast<size_t>(primitive); }
  size_t primitive_count() const { return indices.size() / corners(); }
};

}  // namespace rastr
