#include "gl/agreement.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <stdexcept>

namespace rastr::mesa {

Agreement measure_agreement(const Image& a, const Image& b, int tolerance) {
  if (a.width != b.width || a.height != b.height) throw std::runtime_error("the pictures differ in size");
  double off = 0;
  double squares = 0;
  for (size_t i = 0; i < a.pixels.size(); ++i) {
    const Rgba8 p = a.pixels[i];
    const Rgba8 q = b.pixels[i];
    if (p.a == 0 && q.a == 0) continue;
    const int red = std::abs(p.r - q.r);
    const int green = std::abs(p.g - q.g);
    const int blue = std::abs(p.b - q.b);
    if (std::max({red, green, blue, std::abs(p.a - q.a)}) > tolerance) ++off;
    squares += red * red + green * green + blue * blue;
  }
  const auto count = static_cast<double>(a.pixels.size());
  return {off / count, 10 * std::log10(255.0 * 255.0 * 3 * count / squares)};
}

std::string describe(const Agreement& agreement) {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "%.3f%% off, %.1f dB", agreement.share_off * 100, agreement.psnr);
  return text.data();
}

}  // namespace rastr::mesa
