#pragma once

#include <cstddef>

#include "platform/simd_level.h"

namespace rastr {

struct BandJob;
struct OcclusionJob;
struct SieveJob;
struct Sifted;
struct VertexJob;

// The ways into the vector code of one instruction set.
struct Kernels {
  void (*transform_vertices)(const VertexJob& job, size_t begin, size_t end);
  void (*sift_triangles)(const SieveJob& job, Sifted& sifted);
  void (*draw_band)(const BandJob& job);
  void (*occlude_row)(const OcclusionJob& job, int y);
};

const Kernels& kernels_for(SimdLevel level);

}  // namespace rastr
