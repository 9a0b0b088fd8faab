#include <array>

#include "bench/rows.h"
#include "bench/table.h"
#include "bench/timing.h"
#include "gl/agreement.h"
#include "gl/load_scene.h"

namespace rastr::bench {
namespace {

// In the order of SamplePattern.
constexpr std::array pattern_names{"rotated", "grid", "jitter", "random", "poisson"};

Scene sampled(Scene scene, const Antialias& antialias) {
  scene.image.antialias = antialias;
  return scene;
}

// 4096 samples a pixel: 8 by 8 pixels of 64 each, averaged. The scene is grey, and in raw colour.
Image converged_picture(const Scene& scene) {
  constexpr int scale = 8;
  Scene large = sampled(scene, {.samples = 64, .pattern = SamplePattern::jitter, .seed = 1});
  large.image.width *= scale;
  large.image.height *= scale;
  const Image fine = render(large).color;
  Image picture(scene.image.width, scene.image.height);
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      int sum = scale * scale / 2;
      for (int i = 0; i < scale * scale; ++i) sum += fine.at(x * scale + i % scale, y * scale + i / scale).g;
      const auto grey = static_cast<uint8_t>(sum / (scale * scale));
      picture.at(x, y) = {grey, grey, grey, 255};
    }
  }
  return picture;
}

}  // namespace

void antialias_row() {
  const Scene edges = mesa::load_scene(scene_path("edges"));
  const Scene bunny = mesa::load_scene(scene_path("bunny"));
  const Image converged = converged_picture(edges);
  const auto psnr_with = [&](const Antialias& antialias) {
    return mesa::measure_agreement(render(sampled(edges, antialias)).color, converged).psnr;
  };
  const double aliased = psnr_with({.samples = 1});
  const auto print_pattern = [&](SamplePattern pattern, int samples) {
    const Scene by_pixel = sampled(bunny, {samples, pattern, ShadingRate::pixel});
    const Scene by_sample = sampled(bunny, {samples, pattern, ShadingRate::sample});
    const std::vector<double> ms = race({frame_of(by_pixel), frame_of(by_sample)}, 150);
    const double psnr = psnr_with(by_pixel.image.antialias);
    print_row({pattern_names.at(static_cast<size_t>(pattern)), std::to_string(samples),
               fixed(psnr, 1) + " dB", fixed(psnr - aliased, 1) + " dB", duration(ms[0]), duration(ms[1])});
  };

  print_heading("Anti-aliasing", {"pattern", "samples", "PSNR on edges", "gain", "bunny, shaded by pixel",
                                  "bunny, shaded by sample"});
  print_pattern(SamplePattern::rotated, 1);
  for (const int samples : {4, 16, 64}) {
    for (size_t i = 0; i < pattern_names.size(); ++i) print_pattern(static_cast<SamplePattern>(i), samples);
  }
}

}  // namespace rastr::bench
