#pragma once

#include "render/simd/kernels.h"
#include "render/simd/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

void transform_vertices(const VertexJob& job, size_t begin, size_t end);
void cull_triangles(const CullJob& job, CullResult& result);
void draw_band(const BandJob& job);
void ssao_row(const SsaoJob& job, int y);
void find_sky_visibility(const SkyVisibilityJob& job, size_t begin, size_t end);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
