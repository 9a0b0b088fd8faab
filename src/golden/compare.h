#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "image/image.h"
#include "math/rect.h"

namespace rastr {

// Visits the pixel at (x, y) and those of the eight around it that exist.
template <class Pixel, class Visit>
void for_neighbourhood(const Raster<Pixel>& raster, int x, int y, Visit visit) {
  for (int row = std::max(y - 1, 0); row < std::min(y + 2, raster.height); ++row) {
    for (int column = std::max(x - 1, 0); column < std::min(x + 2, raster.width); ++column) {
      visit(raster.at(column, row));
    }
  }
}

// How far two images may be apart and still match.
struct MatchRules {
  int tolerance = 2;  // a pixel differs when a channel is off by more
  std::optional<uint64_t> max_pixels{};
  std::optional<double> min_psnr{};
  std::optional<double> min_ssim{};
  bool ignore_antialiasing = false;
  std::vector<Rect> ignore{};  // from the top left

  // No pixel may differ, unless a PSNR or SSIM threshold replaces the count.
  std::optional<uint64_t> allowed_pixels() const {
    return max_pixels || min_psnr || min_ssim ? max_pixels : 0;
  }
};

enum class PixelState : uint8_t { same, tolerated, antialiasing, ignored, differs };

// The largest difference in any channel. Colour does not count where both are fully transparent.
int pixel_difference(Rgba8 a, Rgba8 b);

struct LargestDifference {
  int amount = 0;
  int x = 0;
  int y = 0;
  Rgba8 expected{};
  Rgba8 actual{};
};

// When the sizes differ, only they are filled in.
struct ImageComparison {
  bool matches = false;
  bool identical = false;  // no pixel is off at all, in ignored regions either
  Rect expected_frame;
  Rect actual_frame;

  Raster<PixelState> states;
  uint64_t differing_pixels = 0;
  uint64_t antialiased_pixels = 0;
  Rect bounds;                // of the differing pixels
  LargestDifference largest;  // of the differing pixels, or of the tolerated ones when none differs
  double psnr = 0;            // in decibels; infinite for equal images
  double ssim = 0;

  bool same_size() const { return expected_frame == actual_frame; }
};

ImageComparison compare_images(const Image& expected, const Image& actual, const MatchRules& rules);

// The expected image in pale grey, with differing pixels from orange (slightly) to dark red (wholly),
// tolerated ones pale yellow, forgiven edges blue, and ignored regions striped. The sizes must agree.
Image draw_heat_map(const Image& expected, const Image& actual, const ImageComparison& comparison);

}  // namespace rastr
