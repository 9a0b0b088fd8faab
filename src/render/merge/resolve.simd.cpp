#include <algorithm>
#include <limits>

#include "platform/limits.h"
#include "render/merge/buffers.h"
#include "render/merge/stored_color.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

// The sums of a vector of pixels' samples. Neighbours are added in fours and twos while the count allows.
HWY_INLINE Float sum_samples(const float* from, int samples) {
  alignas(64) float sums[lanes * max_samples_per_pixel / 2];
  for (; samples % 2 == 0; from = sums) {
    const int group = samples % 4 == 0 ? 4 : 2;
    samples /= group;
    for (int i = 0; i < samples * lanes; i += lanes) {
      Float a, b, c = splat(0), d = splat(0);
      if (group == 4) {
        hn::LoadInterleaved4(float_tag, from + 4 * i, a, b, c, d);
      } else {
        hn::LoadInterleaved2(float_tag, from + 2 * i, a, b);
      }
      store((summable(a) + summable(b)) + (summable(c) + summable(d)), sums + i);
    }
  }
  if (samples == 1) return load(from);
  Float sum = splat(0);
  for (int s = 0; s < samples; ++s) sum = sum + summable(gather(from + s, lane_numbers() * samples));
  return sum;
}

template <class Pixel>
Pixel* frame_row(const BandJob& job, Raster<Pixel>& raster, int y) {
  return raster.row(job.plan.image.height - 1 - y - job.frame.top);
}

// Writes pixels_at(x) for each vector from `begin` to `end`, and nothing past the end.
template <class Pixel, class PixelsAt>
HWY_INLINE void write_pixels(Pixel* row, int begin, int end, const PixelsAt& pixels_at) {
  static_assert(sizeof(Pixel) == sizeof(int32_t));
  int x = begin;
  for (; x + lanes <= end; x += lanes) store(pixels_at(x), reinterpret_cast<int32_t*>(row + x));
  if (x >= end) return;
  alignas(64) int32_t words[lanes];
  store(pixels_at(x), words);
  std::memcpy(row + x, words, (end - x) * sizeof(Pixel));
}

// touched_at(i) gives the encoded pixels from index i of the band on.
template <class TouchedAt>
HWY_INLINE void write_encoded_rows(const BandJob& job, Image& image, Int background,
                                   const TouchedAt& touched_at) {
  const Band& band = job.band;
  const auto untouched = [&](int /*x*/) RASTR_INLINE { return background; };
  const int end = std::min(band.area.x_end(), image.width);
  for (int y = job.y; y < job.y + job.height; ++y) {
    Rgba8* row = frame_row(job, image, y);
    const int at = band.pixel_at(0, y);
    write_pixels(row, 0, band.area.x, untouched);
    write_pixels(row, band.area.x, end, [&](int x) RASTR_INLINE { return touched_at(at + x); });
    write_pixels(row, end, image.width, untouched);
  }
}

void write_color_rows(const BandJob& job, size_t buffer, Image& image) {
  Band& band = job.band;
  const ColorSpace space = job.plan.image.color_space;
  const Vec4& background_color = band.colors[buffer].background;
  if (band.store == ColorStore::encoded) {
    const int32_t* encoded = band.colors[buffer].encoded.data();
    write_encoded_rows(job, image, cleared_pixel(background_color, space),
                       [=](int at) RASTR_INLINE { return load(encoded + at); });
    return;
  }
  average_samples(band, buffer);
  const auto samples = static_cast<float>(band.samples);
  const float scale = band.store == ColorStore::sums ? 1 / samples : 1;
  Float cleared[4];
  for (int c = 0; c < 4; ++c) {
    cleared[c] = cleared_channel(background_color, c, space);
    if (band.samples > 1) cleared[c] = summable(cleared[c]) * samples * (1 / samples);
  }
  const Int background = encode_pixels({cleared[0], cleared[1], cleared[2]}, cleared[3], space);
  ColorPlanes& planes = band.colors[buffer].pixels;
  const float* const channels[4] = {planes.channel(0), planes.channel(1), planes.channel(2),
                                    planes.channel(3)};
  write_encoded_rows(job, image, background, [&](int at) RASTR_INLINE {
    const auto channel = [&](int c) RASTR_INLINE { return load(channels[c] + at) * scale; };
    const auto is_clear = [&](int c) RASTR_INLINE { return equal(channel(c), cleared[c]); };
    if (all(is_clear(0)) && all(is_clear(1) & is_clear(2) & is_clear(3))) return background;
    return encode_pixels({channel(0), channel(1), channel(2)}, channel(3), space);
  });
}

template <class Pixel, class PixelAt>
void write_rows(const BandJob& job, Raster<Pixel>& raster, Pixel untouched, const PixelAt& pixel_at) {
  const Band& band = job.band;
  const int end = std::min(band.area.x_end(), raster.width);
  for (int y = job.y; !raster.empty() && y < job.y + job.height; ++y) {
    Pixel* row = frame_row(job, raster, y);
    std::fill(row, row + band.area.x, untouched);
    for (int x = band.area.x, at = band.pixel_at(x, y); x < end; ++x, ++at) row[x] = pixel_at(at);
    std::fill(row + end, row + raster.width, untouched);
  }
}

// The farthest of each pixel's samples.
void write_farthest_depths(const BandJob& job) {
  const Band& band = job.band;
  Raster<float>& raster = job.frame.depth;
  const int end = std::min(band.area.x_end(), raster.width);
  const auto untouched = [](int /*x*/) RASTR_INLINE { return as_int(splat(1)); };
  for (int y = job.y; y < job.y + job.height; ++y) {
    float* row = frame_row(job, raster, y);
    write_pixels(row, 0, band.area.x, untouched);
    write_pixels(row, band.area.x, end, [&](int x) RASTR_INLINE {
      const float* depths = &band.depth[band.sample_at(x, y)];
      if (band.samples == 1) return as_int(load(depths));
      Float farthest = splat(0);
      for (int s = 0; s < band.samples; ++s)
        farthest = max(farthest, gather(depths + s, lane_numbers() * band.samples));
      return as_int(farthest);
    });
    write_pixels(row, end, raster.width, untouched);
  }
}

// At one sample a pixel.
void write_float_rows(const BandJob& job) {
  const Vec4 background = job.band.colors[0].background;
  ColorPlanes& planes = job.band.colors[0].pixels;
  write_rows(job, job.frame.floats, Vec4(Vec3(background) * background.a, background.a), [&](int at) {
    return Vec4(planes.channel(0)[at], planes.channel(1)[at], planes.channel(2)[at], planes.channel(3)[at]);
  });
}

}  // namespace

void average_samples(Band& band, size_t buffer) {
  if (band.store != ColorStore::samples) return;
  const float scale = 1.0F / static_cast<float>(band.samples);
  for (int c = 0; c < 4; ++c) {
    const float* samples = band.colors[buffer].samples.channel(c);
    float* pixels = band.colors[buffer].pixels.channel(c);
    for (int y = band.area.y; y < band.area.y_end(); ++y) {
      for (int at = band.pixel_at(band.area.x, y); at < band.pixel_at(band.area.x_end(), y); at += lanes) {
        store(sum_samples(samples + at * band.samples, band.samples) * scale, pixels + at);
      }
    }
  }
}

void write_frame_rows(const BandJob& job) {
  const Band& band = job.band;
  Frame& frame = job.frame;
  const int samples = band.samples;
  if (job.plan.product != Product::picture) {
    write_farthest_depths(job);
    if (job.plan.keeps_floats()) write_float_rows(job);
    return;
  }
  for (size_t buffer = 0; buffer < band.colors.size(); ++buffer)
    write_color_rows(job, buffer, buffer == 0 ? frame.color : frame.targets[buffer - 1]);
  write_rows(job, frame.depth, std::numeric_limits<float>::infinity(),
             [&](int at) { return band.distances[at]; });
  write_rows(job, frame.normals, Rgba8{0, 0, 0, 0}, [&](int at) { return band.normals[at]; });
  write_rows(job, frame.ids, 0U, [&](int at) { return band.object_ids[at]; });
  write_rows(job, frame.stencil, uint8_t{0},
             [&](int at) { return static_cast<uint8_t>(band.stencil[at * samples]); });
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
