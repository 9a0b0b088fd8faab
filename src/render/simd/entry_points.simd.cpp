#include "render/simd/entry_points.h"

namespace rastr::RASTR_SIMD {

extern const Kernels kernels;
const Kernels kernels{transform_vertices, sift_triangles, draw_band, occlude_row};

}  // namespace rastr::RASTR_SIMD
