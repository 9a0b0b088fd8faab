#pragma once

#include <array>

#include "image/image.h"

namespace rastr {

using Channels = std::array<double, 4>;

// From 0 to 255. Colour is multiplied by alpha.
inline Channels premultiplied(Rgba8 pixel) {
  const double opacity = pixel.a / 255.0;
  return {pixel.r * opacity, pixel.g * opacity, pixel.b * opacity, static_cast<double>(pixel.a)};
}

// The PSNR of a mean squared error, for samples that go up to `top`.
double decibels(double mean_square, double top);

// Both take images of one size, and average over the premultiplied channels. Alpha is one of them unless both
// images are opaque.

// In decibels; infinite for equal images.
double peak_signal_to_noise(const Image& a, const Image& b);

// The mean SSIM of Wang, Bovik, Sheikh and Simoncelli, over every 11x11 Gaussian window that fits.
double structural_similarity(const Image& a, const Image& b);

}  // namespace rastr
