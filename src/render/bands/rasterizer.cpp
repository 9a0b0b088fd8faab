#include "render/bands/rasterizer.h"

#include <algorithm>

#include "platform/parallel.h"
#include "render/geometry/geometry.h"

namespace rastr {
namespace {

constexpr int max_bins = 512;
constexpr int bands_each = 8;  // for a worker, so that uneven bands even out

// A heavy plan is cut for all the threads even while they are busy, since they may come free before it ends.
int workers_to_plan_for(const Plan& plan) {
  constexpr uint64_t heavy = 1 << 24;
  uint64_t work = 0;  // samples and primitives
  for (const Shot& shot : plan.shots) {
    if (!shot.draws.empty())
      work += static_cast<uint64_t>(shot.area.width) * shot.area.height * plan.image.antialias.samples;
    for (const Draw& draw : shot.draws) work += draw.mesh->primitive_count();
  }
  return work > heavy ? worker_count() : likely_worker_count();
}

// A band's depth, ids and colours should stay in the second-level cache, and every worker should get several.
int choose_band_shift(const Plan& plan) {
  constexpr size_t cache_bytes = size_t{1536} << 10;
  const ImageSettings& image = plan.image;
  const size_t row_bytes = static_cast<size_t>(image.width) * (8 * image.antialias.samples + 16);
  const int min_bands = bands_each * workers_to_plan_for(plan);
  int shift = 5;
  while (shift > 1 && (row_bytes << shift > cache_bytes || image.height >> shift < min_bands)) --shift;
  return shift;
}

BinLayout bin_layout(int image_height, int band_shift) {
  BinLayout layout{image_height, band_shift};
  while (layout.count() > max_bins) ++layout.shift;
  return layout;
}

template <class Pixel>
void shape_raster(Raster<Pixel>& raster, bool wanted, int width, int height) {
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
      band_shift_(choose_band_shift(plan)),
      geometry_(build_geometry(plan, grid_, bin_layout(plan.image.height, band_shift_), kernels, stats)),
      bands_(worker_count()) {}

void Rasterizer::shape_frame(int top, int count, Frame& frame) const {
  const int width = plan_.image.width;
  const Outputs& outputs = plan_.outputs;
  frame.top = top;
  frame.targets.resize(plan_.targets.size());
  shape_raster(frame.color, plan_.product == Product::picture, width, count);
  shape_raster(frame.floats, plan_.keeps_floats(), width, count);
  for (Image& target : frame.targets) shape_raster(target, true, width, count);
  shape_raster(frame.depth, plan_.product != Product::picture || outputs.depth || outputs.depth_pfm, width,
               count);
  shape_raster(frame.normals, outputs.normals, width, count);
  shape_raster(frame.ids, outputs.ids, width, count);
  shape_raster(frame.stencil, outputs.stencil, width, count);
}

void Rasterizer::draw_band(int first, int count, int worker, Frame& frame) {
  std::optional<Band>& slot = bands_[worker];
  Band& band = slot ? *slot : slot.emplace(plan_, band_rows());
  const int height = std::min(band_rows(), count - first);
  const int y = plan_.image.height - (frame.top + first + height);
  kernels_.draw_band({plan_, geometry_, grid_, band, y, height, frame});
}

void Rasterizer::draw_rows(int top, int count, Frame& frame) {
  shape_frame(top, count, frame);
  parallel_for((count + band_rows() - 1) / band_rows(), [&](size_t index, int worker) {
    draw_band(static_cast<int>(index) * band_rows(), count, worker, frame);
  });
}

int Rasterizer::strip_rows() const {
  constexpr int strip_pixels = 1920 * 1088;
  const int bands = strip_pixels / plan_.image.width / band_rows();
  return std::max(bands, bands_each * static_cast<int>(bands_.size())) * band_rows();
}

}  // namespace rastr
