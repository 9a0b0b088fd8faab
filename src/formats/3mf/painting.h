#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "mesh/mesh.h"
#include "platform/limits.h"

// Multi-material painting, as PrusaSlicer's TriangleSelector stores it and Bambu Studio and OrcaSlicer have
// inherited. A triangle's code is a tree that splits it at the midpoints of its edges, with a filament at
// each leaf. Filaments count from 1, and 0 is the filament of the object or volume.

namespace rastr::threemf {

// The two differ only in how they write filaments above 16.
enum class PaintDialect { bambu, prusa };

struct PaintedFace {
  std::string_view code;  // empty when the face is not painted
  uint32_t filament;      // where it is not painted
  Vec3 first_corner;      // in the file's order, which repair may have changed
};

struct Painting {
  Buffer<uint32_t> filaments;  // of each vertex
  bool damaged = false;        // some code could not be read, and its face is left unpainted
};

// Subdivides a finished mesh so that each triangle has one filament. New vertices interpolate the normals,
// and neighbours are split too, so that the surface keeps its shading and gains no T-junction.
Painting apply_painting(Mesh& mesh, std::span<const PaintedFace> faces, PaintDialect dialect,
                        const Limit& triangles);

}  // namespace rastr::threemf
