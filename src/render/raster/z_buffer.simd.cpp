#include "render/raster/nearest_sink.h"
#include "render/raster/paths.h"
#include "render/raster/scan.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// Dots come after the figures and in no order, so a tie in depth goes to the lower id: the one drawn first.
void plot_dots(std::span<const Dot> dots, Band& band) {
  const Rect area = band.area;
  const int stride = band.pixel_stride * band.samples;
  float* depths = &band.depth[band.sample_at(0, area.y)];
  int32_t* ids = &band.ids[band.sample_at(0, area.y)];
  for (const Dot& dot : dots) {
    if (dot.y < area.y || dot.y >= area.y_end()) continue;
    const int at = (dot.y - area.y) * stride + dot.sample;
    const float depth = depths[at];
    const int32_t id = ids[at];
    // Without branches: which way it goes can't be predicted.
    const int32_t nearer = -(static_cast<int32_t>(dot.z < depth) |
                             (static_cast<int32_t>(dot.z == depth) & static_cast<int32_t>(dot.id < id)));
    ids[at] = id ^ ((id ^ dot.id) & nearer);
    depths[at] = dot.z < depth ? dot.z : depth;
  }
}

}  // namespace

void find_nearest_by_z_buffer(const RunJob& run) {
  Band& band = run.job.band;
  NearestSink sink{band};
  Scanner scanner(run.job.grid, sink);
  run.for_each_figure([&](const ScreenFigure& figure, const Draw& draw) HWY_ATTR {
    sink.id = figure.id;
    scanner.scan(figure, draw, band.area);
  });
  for (const Chunk& chunk : run.chunks) plot_dots(chunk.dots_in(run.job.bin()), band);
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
