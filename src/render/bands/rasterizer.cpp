#include "render/bands/rasterizer.h"

#include <algorithm>

#include "platform/parallel.h"
#include "render/geometry/geometry.h"

namespace rastr {
namespace {

constexpr int strip_step = 32;
constexpr int most_bins = 512;

// A band's depth, ids and colours should stay in the second-level cache, and every worker should get several.
int choose_band_shift(const ImageSettings& image) {
  constexpr size_t cache_bytes = size_t{768} << 10;
  const size_t row_bytes = static_cast<size_t>(image.width) * (8 * image.antialias.samples + 16);
  int shift = 5;
  while (shift > 1 && (row_bytes << shift > cache_bytes || image.height >> shift < 8 * worker_count()))
    --shift;
  return shift;
}

BinLayout bin_layout(int image_height, int band_shift) {
  BinLayout layout{image_height, band_shift};
  while (layout.count() > most_bins) ++layout.shift;
  return layout;
}

template <class Pixel>
void shape(Raster<Pixel>& raster, bool wanted, int width, int height) {
  if (!wanted) return;
  raster.width = width;
  raster.height = height;
  raster.pixels.resize(static_cast<size_t>(width) * height);
}

}  // namespace

Rasterizer::Rasterizer(const Plan& plan, const Kernels& kernels, RenderStats& stats)
    : plan_(plan),
      kernels_(kernels),
      grid_(plan.image.antialias),
      band_shift_(choose_band_shift(plan.image)),
      geometry_(build_geometry(plan, grid_, bin_layout(plan.image.height, band_shift_), kernels, stats)),
      bands_(worker_count()) {}

int Rasterizer::strip_rows() const {
  constexpr int strip_pixels = 1920 * 1088;
  return std::max(1, strip_pixels / plan_.image.width / strip_step) * strip_step;
}

void Rasterizer::draw_rows(int top, int count, Frame& frame) {
  const int width = plan_.image.width;
  const Outputs& outputs = plan_.outputs;
  frame.top = top;
  frame.targets.resize(plan_.targets.size());
  shape(frame.color, plan_.product == Product::picture, width, count);
  shape(frame.floats, plan_.keeps_floats(), width, count);
  for (Image& target : frame.targets) shape(target, true, width, count);
  shape(frame.depth, plan_.product != Product::picture || outputs.depth || outputs.depth_pfm, width, count);
  shape(frame.normals, outputs.normals, width, count);
  shape(frame.ids, outputs.ids, width, count);
  shape(frame.stencil, outputs.stencil, width, count);

  const int band_rows = 1 << band_shift_;
  parallel_for((count + band_rows - 1) / band_rows, [&](size_t index, int worker) {
    std::optional<Band>& slot = bands_[worker];
    Band& band = slot ? *slot : slot.emplace(plan_, band_rows);
    const int first = static_cast<int>(index) * band_rows;
    const int height = std::min(band_rows, count - first);
    kernels_.draw_band(
        {plan_, geometry_, grid_, band, plan_.image.height - (top + first + height), height, frame});
  });
}

}  // namespace rastr
