#include "golden/similarity.h"

#include <algorithm>
#include <cstring>
#include <limits>
#include <numbers>
#include <numeric>
#include <vector>

#include "math/elementary.h"
#include "math/rect.h"
#include "platform/parallel.h"

namespace rastr {
namespace {

constexpr double peak = 255;

int channel_count(const Image& a, const Image& b) {
  const auto opaque = [](Rgba8 pixel) { return pixel.a == 255; };
  return std::ranges::all_of(a.pixels, opaque) && std::ranges::all_of(b.pixels, opaque) ? 3 : 4;
}

// Along one axis. It shrinks to fit a tiny image.
std::vector<double> window_weights(int image_side) {
  constexpr int size = 11;
  constexpr double sigma = 1.5;
  std::vector<double> weights(std::min(size, image_side));
  for (size_t i = 0; i < weights.size(); ++i) {
    const double offset = i - (weights.size() - 1) / 2.0;
    weights[i] = portable_exp2(-offset * offset / (2 * sigma * sigma) * std::numbers::log2e);
  }
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= sum;
  return weights;
}

// Of one channel: the values at a pixel, or their means over a window.
struct Moments {
  double a, b, squares, product;

  static Moments of(double a, double b) { return {a, b, a * a + b * b, a * b}; }

  double similarity() const {
    constexpr double c1 = (0.01 * peak) * (0.01 * peak);
    constexpr double c2 = (0.03 * peak) * (0.03 * peak);
    const double squared_means = a * a + b * b;
    return (2 * a * b + c1) * (2 * (product - a * b) + c2) /
           ((squared_means + c1) * (squares - squared_means + c2));
  }
};

Moments weighted_sum(const Moments* first, size_t stride, const std::vector<double>& weights) {
  Moments sum{};
  for (size_t i = 0; i < weights.size(); ++i) {
    const Moments& term = first[i * stride];
    sum.a += weights[i] * term.a;
    sum.b += weights[i] * term.b;
    sum.squares += weights[i] * term.squares;
    sum.product += weights[i] * term.product;
  }
  return sum;
}

// A window is identified by its top left pixel.
struct Windows {
  const Image& a;
  const Image& b;
  std::vector<double> across = window_weights(a.width);
  std::vector<double> down = window_weights(a.height);

  Rect all() const {
    return {0, 0, a.width - static_cast<int>(across.size()) + 1,
            a.height - static_cast<int>(down.size()) + 1};
  }

  Rect pixels_under(const Rect& tile) const {
    return {tile.x, tile.y, tile.width + a.width - all().width, tile.height + a.height - all().height};
  }

  bool all_equal(const Rect& tile) const {
    const Rect area = pixels_under(tile);
    for (int y = area.y; y < area.y_end(); ++y) {
      if (std::memcmp(&a.at(area.x, y), &b.at(area.x, y), area.width * sizeof(Rgba8)) != 0) return false;
    }
    return true;
  }

  // The sum of 1 - SSIM over a tile of windows.
  double loss(const Rect& tile, int channel) const {
    const Rect area = pixels_under(tile);
    std::vector<Moments> row(area.width);
    std::vector<Moments> blurred;
    blurred.reserve(static_cast<size_t>(tile.width) * area.height);
    for (int y = area.y; y < area.y_end(); ++y) {
      for (int x = 0; x < area.width; ++x) {
        row[x] = Moments::of(premultiplied(a.at(area.x + x, y))[channel],
                             premultiplied(b.at(area.x + x, y))[channel]);
      }
      for (int x = 0; x < tile.width; ++x) blurred.push_back(weighted_sum(&row[x], 1, across));
    }
    double sum = 0;
    for (int i = 0; i < tile.width * tile.height; ++i) {
      sum += 1 - weighted_sum(&blurred[i], tile.width, down).similarity();
    }
    return sum;
  }
};

}  // namespace

double decibels(double mean_square, double top) {
  if (mean_square == 0) return std::numeric_limits<double>::infinity();
  return 10 * portable_log2(top * top / mean_square) / portable_log2(10);
}

double peak_signal_to_noise(const Image& a, const Image& b) {
  double squares = 0;
  for (size_t i = 0; i < a.pixels.size(); ++i) {
    if (a.pixels[i] == b.pixels[i]) continue;
    const Channels first = premultiplied(a.pixels[i]);
    const Channels second = premultiplied(b.pixels[i]);
    for (size_t c = 0; c < first.size(); ++c) squares += (first[c] - second[c]) * (first[c] - second[c]);
  }
  return decibels(squares / static_cast<double>(a.pixels.size() * channel_count(a, b)), peak);
}

double structural_similarity(const Image& a, const Image& b) {
  // Most changes are local, and a tile that has none needs no work.
  constexpr int tile_side = 64;
  const Windows windows{a, b};
  const Rect all = windows.all();
  const int channels = channel_count(a, b);
  std::vector<double> losses((all.height + tile_side - 1) / tile_side);
  parallel_for(losses.size(), [&](size_t band, int /*worker*/) {
    for (int x = 0; x < all.width; x += tile_side) {
      const Rect tile = intersection({x, static_cast<int>(band) * tile_side, tile_side, tile_side}, all);
      if (windows.all_equal(tile)) continue;
      for (int channel = 0; channel < channels; ++channel) losses[band] += windows.loss(tile, channel);
    }
  });
  return 1 - std::accumulate(losses.begin(), losses.end(), 0.0) / all.width / all.height / channels;
}

}  // namespace rastr
