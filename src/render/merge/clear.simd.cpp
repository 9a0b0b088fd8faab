#include <algorithm>
#include <limits>

#include "render/merge/buffers.h"
#include "render/merge/stored_color.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

template <class T>
void fill_pixels(const Band& band, Buffer<T>& array, const Rect& area, T value) {
  for (int y = area.y; !array.empty() && y < area.y_end(); ++y)
    std::fill_n(&array[band.pixel_at(area.x, y)], area.width, value);
}

// `first` is the picture's colour; the further targets go back to their backgrounds.
void clear_colors(const BandJob& job, const Vec4& first, const Rect& area) {
  Band& band = job.band;
  const ColorSpace space = job.plan.image.color_space;
  for (size_t buffer = 0; buffer < band.colors.size(); ++buffer) {
    const Vec4& color = buffer == 0 ? first : band.colors[buffer].background;
    if (band.store == ColorStore::encoded) {
      fill_area(band, band.colors[buffer].encoded.data(), 1, area, cleared_pixel(color, space));
      continue;
    }
    for (int c = 0; c < 4; ++c) {
      Float value = cleared_channel(color, c, space);
      if (band.store == ColorStore::sums) value = summable(value) * static_cast<float>(band.samples);
      fill_area(band, band.sample_colors(buffer).channel(c),
                band.store == ColorStore::samples ? band.samples : 1, area, value);
    }
  }
  fill_pixels(band, band.normals, area, Rgba8{0, 0, 0, 0});
  fill_pixels(band, band.object_ids, area, 0U);
}

}  // namespace

void clear_area(const BandJob& job, const Clear& clear, const Rect& area) {
  Band& band = job.band;
  if (clear.color) clear_colors(job, working_color(*clear.color, job.plan.image.color_space), area);
  if (clear.depth) {
    const auto steps = static_cast<float>((1 << job.plan.image.depth_bits) - 1);
    fill_area(band, band.depth.data(), band.samples, area,
              splat(steps > 0 ? std::rint(*clear.depth * steps) / steps : *clear.depth));
    fill_pixels(band, band.distances, area, std::numeric_limits<float>::infinity());
  }
  if (clear.stencil && !band.stencil.empty())
    fill_area(band, band.stencil.data(), band.samples, area, splat_int(*clear.stencil));
}

void reset_band(const BandJob& job) {
  Band& band = job.band;
  clear_area(job, {std::nullopt, 1.0F, uint8_t{0}}, band.area);
  if (!band.colors.empty()) clear_colors(job, band.colors[0].background, band.area);
  for (ColorBuffer& buffer : band.colors) {
    for (ColorPlanes& planes : buffer.accumulated) {
      for (int c = 0; c < 4 && !planes.empty(); ++c)
        fill_area(band, planes.channel(c), 1, band.area, splat(0));
    }
  }
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
