// The painter's algorithms, on primitives that visibility/depth_order.h has put in order. Neither compares
// two primitives' depths at a sample. Both still give way to what earlier runs drew, and leave their depth
// for later ones.

#include <algorithm>
#include <vector>

#include "render/raster/scan.h"
#include "render/raster/visibility_buffer.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

struct PaintSink {
  Band& band;
  bool keeps_paint;  // the reverse painter goes near to far, and never paints a sample twice
  int32_t id = 0;

  template <class ForEachVector>
  HWY_INLINE void take(int x, int y, int /*pixels*/, const ForEachVector& for_each_vector) const {
    const int at = band.sample_at(x, y);
    for_each_vector([&](int i, Mask covered, Float depth) RASTR_INLINE {
      const Int painted = load(&band.ids[at + i]);
      const Mask paints =
          covered & less(depth, load(&band.depth[at + i])) & (keeps_paint ? is_zero(painted) : covered);
      store(select(paints, splat_int(id), painted), &band.ids[at + i]);
      store(select(paints, depth, load(&band.painted_depth[at + i])), &band.painted_depth[at + i]);
    });
  }
};

}  // namespace

void find_nearest_by_painting(const RunJob& run) {
  Band& band = run.job.band;
  PaintSink sink{band, run.shot.visibility == Visibility::reverse_painter};
  std::vector<const ScreenPrimitive*> primitives;
  run.for_each_primitive(
      [&](const ScreenPrimitive& primitive, const Draw& /*draw*/) { primitives.push_back(&primitive); });
  if (sink.keeps_paint) std::reverse(primitives.begin(), primitives.end());

  Scanner scanner(run.job.grid, sink);
  for (const ScreenPrimitive* primitive : primitives) {
    sink.id = primitive->id;
    scanner.scan(*primitive, run.shot.draws[primitive->draw], band.area);
  }
  for (int y = band.area.y; y < band.area.y_end(); ++y) {
    for (int at = band.sample_at(band.area.x, y); at < band.sample_at(band.area.x_end(), y); at += lanes) {
      store(select(is_zero(load(&band.ids[at])), load(&band.depth[at]), load(&band.painted_depth[at])),
            &band.depth[at]);
    }
  }
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
