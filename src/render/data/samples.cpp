#include "render/data/samples.h"

#include <algorithm>

#include "render/data/sample_patterns.h"

namespace rastr {
namespace {

constexpr int stochastic_period = 32;  // the patterns repeat after this many pixels
constexpr int widest_vector = 16;

void move_central_sample_first(PixelSamples& points) {
  const auto off_center = [](glm::ivec2 point) {
    point -= subpixels / 2;
    return point.x * point.x + point.y * point.y;
  };
  std::iter_swap(points.begin(), std::ranges::min_element(points, {}, off_center));
}

}  // namespace

SampleGrid::SampleGrid(const Antialias& antialias)
    : samples_(antialias.samples),
      period_(varies_by_pixel(antialias.pattern) ? stochastic_period : 1),
      shades_samples_(antialias.shading == ShadingRate::sample),
      span_pixels_(span_samples / samples_),
      row_length_((period_ + widest_small_box + widest_vector) * samples_ + span_samples + widest_vector) {
  std::vector<PixelSamples> pixels = make_sample_patterns(antialias, period_ * period_);
  for (PixelSamples& points : pixels) move_central_sample_first(points);

  for (size_t i = 0; i < row_length_; ++i) {
    pixel_of_.push_back(static_cast<int32_t>(i / samples_));
    index_of_.push_back(static_cast<int32_t>(i % samples_));
  }
  for (int row = 0; row < period_; ++row) {
    for (size_t i = 0; i < row_length_; ++i) {
      const glm::ivec2 point = pixels[row * period_ + pixel_of_[i] % period_][index_of_[i]];
      x_.push_back(pixel_of_[i] * subpixels + point.x);
      y_.push_back(point.y);
      min_offset_ = std::min({min_offset_, point.x, point.y});
      max_offset_ = std::max({max_offset_, point.x, point.y});
    }
  }
}

}  // namespace rastr
