#include "gl/agreement.h"

#include <array>
#include <cstdio>
#include <stdexcept>

#include "golden/compare.h"
#include "support/compare_stills.h"

namespace rastr::mesa {

Agreement measure_agreement(const Image& a, const Image& b, int tolerance) {
  const ImageComparison comparison = compare_images(a, b, {.tolerance = static_cast<double>(tolerance)});
  if (!comparison.same_size()) throw std::runtime_error("the pictures differ in size");
  return {static_cast<double>(comparison.differing_pixels) / static_cast<double>(a.pixels.size()),
          comparison.psnr};
}

std::string describe(const Agreement& agreement) {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "%.3f%% off, %.1f dB", agreement.share_off * 100, agreement.psnr);
  return text.data();
}

}  // namespace rastr::mesa
