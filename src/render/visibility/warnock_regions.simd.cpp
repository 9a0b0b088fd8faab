#include "render/raster/nearest_sink.h"
#include "render/raster/paths.h"
#include "render/raster/scan.h"
#include "render/visibility/warnock.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// A region with one figure is filled with it. In a single pixel with several, each sample takes the nearest.
void find_nearest_by_warnock(const RunJob& run) {
  std::vector<PlacedFigure> figures;
  run.for_each_figure([&](const ScreenFigure& figure, const Draw& draw) {
    figures.push_back({&figure, &draw, pixel_box(figure, draw, run.job.grid)});
  });
  NearestSink sink{run.job.band};
  Scanner scanner(run.job.grid, sink);
  subdivide(run.job.band.area, figures,
            [&](const Rect& region, const std::vector<PlacedFigure>& left) HWY_ATTR {
              for (const PlacedFigure& placed : left) {
                sink.id = placed.figure->id;
                scanner.scan(*placed.figure, *placed.draw, region);
              }
            });
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
