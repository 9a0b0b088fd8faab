#pragma once

#include <array>
#include <cstdint>

#include "render/data/screen.h"

namespace rastr {

// What is left of a triangle or line. Attributes are not cut with it: shading reads them from the whole
// primitive.
struct Clipped {
  static constexpr int max_vertices = 3 + outside::user_bit + max_clip_planes + 1;
  static constexpr int user_edge = 3;    // the cut of a user's plane
  static constexpr int volume_edge = 4;  // the cut of the view volume

  int count = 0;
  std::array<ScreenVertex, max_vertices> vertices;
  // Where the edge from each vertex to the next came from. Part of an original edge holds the triangle's
  // corner at which that edge starts. An edge that clipping made holds one of the constants above.
  std::array<int, max_vertices> edges;
};

// `indices` are the primitive's vertices in the mesh.
Clipped clip_triangle(const VertexJob& job, const uint32_t* indices);
Clipped clip_line(const VertexJob& job, uint32_t from, uint32_t to);

// The vertex in homogeneous window space, as the vertex kernel has it.
Vec4 window_position(const Draw& draw, uint32_t index);

}  // namespace rastr
