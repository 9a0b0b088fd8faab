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
bool is_mix_of_neighbours(Rgba8 pixel, const Image& image, int x, int y, double tolerance) {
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
bool is_antialiasing(const Image& expected, const Image& actual, int x, int y, double tolerance) {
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

// The largest difference in any channel. Colour does not count where both are fully transparent.
int pixel_difference(Rgba8 a, Rgba8 b) {
  if (a.a == 0 && b.a == 0) return 0;
  return std::max({std::abs(a.r - b.r), std::abs(a.g - b.g), std::abs(a.b - b.b), std::abs(a.a - b.a)});
}

Vec4 levels_at(const ImageFrame& frame, int x, int y) {
  return frame.levels.empty() ? levels_of(frame.image.at(x, y)) : frame.levels.at(x, y);
}

// As pixel_difference, and also of 255.
double deep_difference(Vec4 a, Vec4 b) {
  if (a.a == 0 && b.a == 0) return 0;
  const DVec4 apart = glm::abs(DVec4(a) - DVec4(b));
  return std::max({apart.r, apart.g, apart.b, apart.a}) / (full_level / 255);
}

void judge_pixel(const Image& expected, const Image& actual, const MatchRules& rules, int x, int y,
                 double amount, ImageComparison& result) {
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

double deep_psnr(const ImageFrame& expected, const ImageFrame& actual, const Raster<PixelState>& states) {
  const auto weighted = [](DVec4 pixel) { return DVec4(DVec3(pixel) * (pixel.a / full_level), pixel.a); };
  double squares = 0;
  bool opaque = true;
  for (int y = 0; y < states.height; ++y) {
    for (int x = 0; x < states.width; ++x) {
      const DVec4 a = weighted(levels_at(expected, x, y));
      const DVec4 b = states.at(x, y) == PixelState::ignored ? a : weighted(levels_at(actual, x, y));
      opaque &= a.a == full_level && b.a == full_level;
      squares += glm::dot(a - b, a - b);
    }
  }
  return decibels(squares / static_cast<double>(states.pixels.size() * (opaque ? 3 : 4)), full_level);
}

// Ignored pixels count as equal.
void measure_similarity(const ImageFrame& expected, const ImageFrame& actual, ImageComparison& result) {
  Image masked = actual.image;
  for (size_t i = 0; i < masked.pixels.size(); ++i) {
    if (result.states.pixels[i] == PixelState::ignored) masked.pixels[i] = expected.image.pixels[i];
  }
  result.psnr = result.bits == 8 ? peak_signal_to_noise(expected.image, masked)
                                 : deep_psnr(expected, actual, result.states);
  result.ssim = structural_similarity(expected.image, masked);
}

// GIF counts time in hundredths of a second, so a smaller difference is allowed unless the tolerance is 0.
bool is_retimed(const ImageFrame& expected, const ImageFrame& actual, const MatchRules& rules) {
  return std::abs(expected.milliseconds - actual.milliseconds) >= (rules.tolerance > 0 ? 10 : 1);
}

size_t count_remaining(std::optional<ImageFrame> frame, const FrameReader& reader) {
  size_t count = 0;
  for (; frame; frame = reader()) ++count;
  return count;
}

Rgba8 faded(Rgba8 pixel) {
  const Rgba8 seen = over_white(pixel);
  const auto grey = static_cast<uint8_t>(192 + (2 * seen.r + 5 * seen.g + seen.b) / 32);
  return {grey, grey, grey, 255};
}

Rgba8 heat(int difference) {
  const double share = std::sqrt(difference / 255.0);  // most differences are small
  const auto mix = [&](int from, int to) { return static_cast<uint8_t>(from + (to - from) * share); };
  return {mix(slight_color.r, strong_color.r), mix(slight_color.g, strong_color.g),
          mix(slight_color.b, strong_color.b), 255};
}

Rgba8 color_for(PixelState state, Rgba8 expected, Rgba8 actual, bool on_stripe) {
  if (state == PixelState::differs) return heat(pixel_difference(expected, actual));
  if (state == PixelState::tolerated) return tolerated_color;
  if (state == PixelState::antialiasing) return antialiasing_color;
  return state == PixelState::ignored && on_stripe ? ignored_color : faded(expected);
}

}  // namespace

ImageComparison compare_images(const ImageFrame& expected, const ImageFrame& actual,
                               const MatchRules& rules) {
  const Image& a = expected.image;
  const Image& b = actual.image;
  ImageComparison result;
  result.expected_frame = {0, 0, a.width, a.height};
  result.actual_frame = {0, 0, b.width, b.height};
  const bool deep = !expected.levels.empty() || !actual.levels.empty();
  result.bits = deep ? 16 : 8;
  if (!result.same_size()) return result;

  result.identical = true;
  result.states = mark_ignored(result.actual_frame, rules.ignore);
  for (int y = 0; y < b.height; ++y) {
    if (!deep && std::memcmp(a.row(y), b.row(y), b.width * sizeof(Rgba8)) == 0) continue;
    for (int x = 0; x < b.width; ++x) {
      const double amount = deep ? deep_difference(levels_at(expected, x, y), levels_at(actual, x, y))
                                 : pixel_difference(a.at(x, y), b.at(x, y));
      judge_pixel(a, b, rules, x, y, amount, result);
    }
  }

  result.psnr = std::numeric_limits<double>::infinity();
  result.ssim = 1;
  if (!result.identical) measure_similarity(expected, actual, result);
  result.matches = result.differing_pixels <= rules.allowed_pixels().value_or(UINT64_MAX) &&
                   result.psnr >= rules.min_psnr.value_or(0) && result.ssim >= rules.min_ssim.value_or(-1);
  return result;
}

FramesComparison compare_frames(const FrameReader& expected, const FrameReader& actual,
                                const MatchRules& rules) {
  const auto severity = [](const ImageComparison& each) {
    return std::tuple(!each.matches, each.differing_pixels, each.largest.amount, !each.identical);
  };
  FramesComparison worst;
  size_t frame = 0;
  size_t differing = 0;
  std::optional<FrameRetiming> retiming;
  std::optional<ImageFrame> a = expected();
  std::optional<ImageFrame> b = actual();
  for (; a && b; a = expected(), b = actual(), ++frame) {
    ImageComparison comparison = compare_images(*a, *b, rules);
    comparison.frame = frame;
    differing += comparison.matches ? 0 : 1;
    if (!retiming && is_retimed(*a, *b, rules)) retiming = {frame, a->milliseconds, b->milliseconds};
    if (frame == 0 || severity(comparison) > severity(worst.comparison))
      worst = {std::move(comparison), std::move(a->image), std::move(b->image)};
  }
  ImageComparison& result = worst.comparison;
  result.differing_frames = differing;
  result.expected_frames = frame + count_remaining(std::move(a), expected);
  result.actual_frames = frame + count_remaining(std::move(b), actual);
  if (frame > 1) result.retiming = retiming;
  if (result.expected_frames != result.actual_frames || result.retiming)
    result.matches = result.identical = false;
  return worst;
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
