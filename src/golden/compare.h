#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "image/frames.h"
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
  double tolerance = 2;  // of 255: a pixel differs when a channel is off by more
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

struct LargestDifference {
  double amount = 0;  // of 255; a fraction for deep images
  int x = 0;
  int y = 0;
  Rgba8 expected{};
  Rgba8 actual{};
};

// A frame that is shown for another time.
struct FrameRetiming {
  size_t frame = 0;
  double expected_milliseconds = 0;
  double actual_milliseconds = 0;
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
  int bits = 8;  // 16 when either image has more than 8 to a channel

  // For animations. The measurements above are then those of `frame`, the one that differs most.
  size_t expected_frames = 1;
  size_t actual_frames = 1;
  size_t differing_frames = 0;
  size_t frame = 0;
  std::optional<FrameRetiming> retiming;  // the first

  bool same_size() const { return expected_frame == actual_frame; }
  bool is_animated() const { return expected_frames > 1 || actual_frames > 1; }
};

ImageComparison compare_images(const ImageFrame& expected, const ImageFrame& actual, const MatchRules& rules);

// With the two frames that its measurements are of.
struct FramesComparison {
  ImageComparison comparison;
  Image expected;
  Image actual;
};

// Frame by frame, at the files' own depth. The rules hold for each frame. Animations match only if they have
// as many frames, each shown for as long.
FramesComparison compare_frames(const FrameReader& expected, const FrameReader& actual,
                                const MatchRules& rules);

// The heat map's colours. The report's style sheet has them too.
inline constexpr Rgba8 slight_color{255, 150, 0, 255};
inline constexpr Rgba8 strong_color{200, 0, 40, 255};
inline constexpr Rgba8 tolerated_color{250, 236, 160, 255};
inline constexpr Rgba8 antialiasing_color{90, 160, 255, 255};
inline constexpr Rgba8 ignored_color{176, 184, 204, 255};

// The expected image in pale grey, with differing pixels from orange (slightly) to dark red (wholly),
// tolerated ones pale yellow, forgiven edges blue, and ignored regions striped. The sizes must agree.
Image draw_heat_map(const Image& expected, const Image& actual, const ImageComparison& comparison);

}  // namespace rastr
