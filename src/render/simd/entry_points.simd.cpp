#include "render/simd/entry_points.h"

namespace rastr::RASTR_SIMD {

extern const Kernels kernels;
const Kernels kernels{transform_vertices, cull_triangles, draw_band, ssao_row, find_sky_visibility};

}  // namespace rastr::RASTR_SIMD
