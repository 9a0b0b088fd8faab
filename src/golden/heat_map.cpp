#include "golden/heat_map.h"

#include <cmath>

namespace rastr {
namespace {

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
