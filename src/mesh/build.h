#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "mesh/mesh.h"

namespace rastr {

// How a list of indices joins up.
enum class Topology {
  points,
  lines,
  line_strip,
  line_loop,
  triangles,
  triangle_strip,
  triangle_fan,
  polygon
};

// Sets mesh.primitive and appends to mesh.indices, in OpenGL's order and winding. `indices` are in range.
// Indices left over at the end are ignored. A polygon may add vertices where it crosses itself.
void append_primitives(Mesh& mesh, Topology topology, std::span<const uint32_t> indices);

// Appends the even-odd fill of a planar polygon: `contour_sizes` cuts `indices` into an outline and its
// holes. Throws an Error when it crosses itself too often.
void append_polygon(Mesh& mesh, std::span<const uint32_t> indices, std::span<const uint32_t> contour_sizes);

// Appends a file's face of any number of corners, which may be concave or not quite planar. A face that has
// no area leaves a degenerate triangle for finish_mesh() to count.
void append_face(Mesh& mesh, std::span<const uint32_t> indices);

struct FinishOptions {
  double crease_degrees = usual_crease_degrees;
  // For files: drop degenerate faces, join equal positions before smoothing, mend mixed winding and normals
  // that oppose it, and estimate normals for a point cloud. A scene's inline mesh is drawn as written.
  bool repair = false;
  bool welded = false;                           // a promise that no two vertices share a position
  std::span<const uint32_t> smoothing_groups{};  // of each vertex: equal positions join only within a group
  Buffer<uint32_t>* tags = nullptr;              // of each primitive: dropped along with it
};

// Makes a mesh with in-range indices meet Mesh's promises: drops primitives with a corner that is not finite,
// makes the normals that are missing or unusable, leaves out unused vertices and sets the bounds. Returns how
// many primitives it dropped.
size_t finish_mesh(Mesh& mesh, const FinishOptions& options);

}  // namespace rastr
