#include "render/visibility/warnock.h"
#include "render/raster/scan.h"
#include "render/raster/visibility_buffer.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// A region with one primitive is filled with it. In a single pixel with several, each sample takes the
// nearest.
void find_nearest_by_warnock(const RunJob& run) {
  std::vector<PlacedPrimitive> primitives;
  run.for_each_primitive([&](const ScreenPrimitive& primitive, const Draw& draw) {
    primitives.push_back({&primitive, &draw, pixel_box(primitive, draw, run.job.grid)});
  });
  NearestSink sink{run.job.band};
  Scanner scanner(run.job.grid, sink);
  subdivide(run.job.band.area, primitives,
            [&](const Rect& region, const std::vector<PlacedPrimitive>& left) HWY_ATTR {
              for (const PlacedPrimitive& placed : left) {
                sink.id = placed.primitive->id;
                scanner.scan(*placed.primitive, *placed.draw, region);
              }
            });
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
