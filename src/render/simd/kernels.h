#pragma once

#include <cstddef>

#include "platform/simd_level.h"

namespace rastr {

struct BandJob;
struct SsaoJob;
struct CullJob;
struct CullResult;
struct SkyVisibilityJob;
struct VertexJob;

// The ways into the vector code of one instruction set.
struct Kernels {
  void (*transform_vertices)(const VertexJob& job, size_t begin, size_t end);
  void (*cull_triangles)(const CullJob& job, CullResult& result);
  void (*draw_band)(const BandJob& job);
  void (*ssao_row)(const SsaoJob& job, int y);
  void (*find_sky_visibility)(const SkyVisibilityJob& job, size_t begin, size_t end);
};

const Kernels& kernels_for(SimdLevel level);

}  // namespace rastr
