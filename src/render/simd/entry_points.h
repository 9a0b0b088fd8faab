#pragma once

#include "render/simd/kernels.h"
#include "render/simd/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

void transform_vertices(const VertexJob& job, size_t begin, size_t end);
void sift_triangles(const SieveJob& job, Sifted& sifted);
void draw_band(const BandJob& job);
void occlude_row(const OcclusionJob& job, int y);

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
