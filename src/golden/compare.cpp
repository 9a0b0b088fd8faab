#include "golden/compare.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <limits>

#include "golden/similarity.h"

namespace rastr {
namespace {

// Whether `pixel` could be a mix of the colours at and around (x, y).
bool is_mix_of_neighbours(Rgba8 pixel, const Image& image, int x, int y, int tolerance) {
  Channels low{255, 255, 255, 255};
  Channels high{};
  for_neighbourhood(image, x, y, [&](Rgba8 neighbour) {
    const Channels channels = premultiplied(neighbour);
    for (size_t c = 0; c < channels.size(); ++c) {
      low[c] = std::min(low[c], channels[c]);
      high[c] = std::max(high[c], channels[c]);
    }
  });
  const Channels channels = premultiplied(pixel);
  for (size_t c = 0; c < channels.size(); ++c) {
    if (channels[c] < low[c] - tolerance || channels[c] > high[c] + tolerance) return false;
  }
  return true;
}

// Renderers disagree on how much of an edge's pixel each side covers, so each one's pixel is a mix of what
// the other has nearby. Asking that both ways catches a speck or a thin line that either one lacks.
bool is_antialiasing(const Image& expected, const Image& actual, int x, int y, int tolerance) {
  return is_mix_of_neighbours(actual.at(x, y), expected, x, y, tolerance) &&
         is_mix_of_neighbours(expected.at(x, y), actual, x, y, tolerance);
}

Raster<PixelState> mark_ignored(const Rect& frame, const std::vector<Rect>& regions) {
  Raster<PixelState> states(frame.width, frame.height, PixelState::same);
  for (const Rect& region : regions) {
    const Rect inside = intersection(region, frame);
    if (inside.empty()) continue;
    for (int y = inside.y; y < inside.y_end(); ++y) {
      std::fill_n(&states.at(inside.x, y), inside.width, PixelState::ignored);
    }
  }
  return states;
}

void compare_pixel(const Image& expected, const Image& actual, const MatchRules& rules, int x, int y,
                   ImageComparison& result) {
  const int amount = pixel_difference(expected.at(x, y), actual.at(x, y));
  if (amount == 0) return;
  result.identical = false;
  PixelState& state = result.states.at(x, y);
  if (state == PixelState::ignored) return;
  if (amount <= rules.tolerance) {
    state = PixelState::tolerated;
  } else if (rules.ignore_antialiasing && is_antialiasing(expected, actual, x, y, rules.tolerance)) {
    state = PixelState::antialiasing;
    ++result.antialiased_pixels;
    return;
  } else {
    state = PixelState::differs;
    ++result.differing_pixels;
    result.bounds = joined(result.bounds, {x, y, 1, 1});
  }
  if (amount > result.largest.amount) result.largest = {amount, x, y, expected.at(x, y), actual.at(x, y)};
}

// Ignored pixels count as equal.
void measure_similarity(const Image& expected, Image actual, ImageComparison& result) {
  for (size_t i = 0; i < actual.pixels.size(); ++i) {
    if (result.states.pixels[i] == PixelState::ignored) actual.pixels[i] = expected.pixels[i];
  }
  result.psnr = peak_signal_to_noise(expected, actual);
  result.ssim = structural_similarity(expected, actual);
}

// The report's legend shows the same colours.
constexpr Rgba8 slight_color{255, 150, 0, 255};
constexpr Rgba8 whole_color{200, 0, 40, 255};
constexpr Rgba8 tolerated_color{250, 236, 160, 255};
constexpr Rgba8 antialiasing_color{90, 160, 255, 255};
constexpr Rgba8 ignored_color{176, 184, 204, 255};

Rgba8 faded(Rgba8 pixel) {
  const Rgba8 seen = over_white(pixel);
  const auto grey = static_cast<uint8_t>(192 + (2 * seen.r + 5 * seen.g + seen.b) / 32);
  return {grey, grey, grey, 255};
}

Rgba8 heat(int difference) {
  const double share = std::sqrt(difference / 255.0);  // most differences are small
  const auto mix = [&](int from, int to) { return static_cast<uint8_t>(from + (to - from) * share); };
  return {mix(slight_color.r, whole_color.r), mix(slight_color.g, whole_color.g),
          mix(slight_color.b, whole_color.b), 255};
}

Rgba8 color_for(PixelState state, Rgba8 expected, Rgba8 actual, bool on_stripe) {
  if (state == PixelState::differs) return heat(pixel_difference(expected, actual));
  if (state == PixelState::tolerated) return tolerated_color;
  if (state == PixelState::antialiasing) return antialiasing_color;
  return state == PixelState::ignored && on_stripe ? ignored_color : faded(expected);
}

}  // namespace

int pixel_difference(Rgba8 a, Rgba8 b) {
  if (a.a == 0 && b.a == 0) return 0;
  return std::max({std::abs(a.r - b.r), std::abs(a.g - b.g), std::abs(a.b - b.b), std::abs(a.a - b.a)});
}

ImageComparison compare_images(const Image& expected, const Image& actual, const MatchRules& rules) {
  ImageComparison result;
  result.expected_frame = {0, 0, expected.width, expected.height};
  result.actual_frame = {0, 0, actual.width, actual.height};
  if (!result.same_size()) return result;

  result.identical = true;
  result.states = mark_ignored(result.actual_frame, rules.ignore);
  for (int y = 0; y < actual.height; ++y) {
    if (std::memcmp(expected.row(y), actual.row(y), actual.width * sizeof(Rgba8)) == 0) continue;
    for (int x = 0; x < actual.width; ++x) compare_pixel(expected, actual, rules, x, y, result);
  }

  result.psnr = std::numeric_limits<double>::infinity();
  result.ssim = 1;
  if (!result.identical) measure_similarity(expected, actual, result);
  result.matches = result.differing_pixels <= rules.allowed_pixels().value_or(UINT64_MAX) &&
                   result.psnr >= rules.min_psnr.value_or(0) && result.ssim >= rules.min_ssim.value_or(-1);
  return result;
}

Image draw_heat_map(const Image& expected, const Image& actual, const ImageComparison& comparison) {
  Image map(expected.width, expected.height);
  for (int y = 0; y < map.height; ++y) {
    for (int x = 0; x < map.width; ++x) {
      map.at(x, y) =
          color_for(comparison.states.at(x, y), expected.at(x, y), actual.at(x, y), (x + y) % 8 < 3);
    }
  }
  return map;
}

}  // namespace rastr
