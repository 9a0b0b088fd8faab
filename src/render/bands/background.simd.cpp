#include "render/bands/paths.h"
#include "render/merge/blend.h"
#include "render/merge/stored_color.h"
#include "render/shade/pyramid_sampling.h"
#include "render/shade/tone_map.h"
#include "render/simd/functions.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {
namespace {

HWY_INLINE Float3 sky_at_pixels(const SkyBackground& background, int x, int y) {
  const Float3 pixel{to_float(lane_numbers() + x) + 0.5F, splat(static_cast<float>(y) + 0.5F), splat(1)};
  const SkyPlace place = sky_place(transform_vector(background.sky_from_pixel, pixel));
  const PrefilteredSky& sky = *background.light.sky;
  if (background.blur > 0)
    return sample_pyramid_smoothly(sky.glossy, place.u, place.v,
                                   splat(background.blur * (PrefilteredSky::glossy_levels - 1)))
        .rgb;
  const float texels_per_pixel =
      background.pixel_radians * static_cast<float>(sky.background.height[0]) / 3.14159265F;
  return sample_pyramid(sky.background, place.u, place.v, log2(splat(std::max(texels_per_pixel, 1.0F)))).rgb;
}

}  // namespace

void draw_background(const BandJob& job, const SkyBackground& background, const Rect& area) {
  Band& band = job.band;
  for (int y = area.y; y < area.y_end(); ++y) {
    for (int x = area.x; x < area.x_end(); x += lanes) {
      const Float3 color =
          displayed(job.plan, sky_at_pixels(background, x, y) * splat(background.light.color));
      const int count = std::min(lanes, area.x_end() - x) * band.samples;
      int channel = 0;
      for (const Float& value : {color.x, color.y, color.z, splat(1)}) {
        alignas(64) float pixels[2 * lanes]{};
        store(as_stored(value, job.plan.image.color_space), pixels);
        float* samples = band.sample_colors(0).channel(channel++) + band.sample_at(x, y);
        for (int i = 0; i < count; i += lanes)
          store(select(first_lanes(count - i), spread_over_samples(job.grid, pixels, i), load(samples + i)),
                samples + i);
      }
    }
  }
}

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
