#include "texture/ramp.h"

#include <algorithm>

namespace rastr {

Image make_ramp(const std::vector<RampStop>& stops, ColorSpace space) {
  constexpr int width = 1024;
  Image ramp(width, 1);
  size_t next = 0;
  for (int x = 0; x < width; ++x) {
    const float at = (static_cast<float>(x) + 0.5F) / width;
    while (next < stops.size() && stops[next].at <= at) ++next;
    const RampStop& low = stops[next == 0 ? 0 : next - 1];
    const RampStop& high = stops[std::min(next, stops.size() - 1)];
    const float share = high.at > low.at ? (at - low.at) / (high.at - low.at) : 0;
    const Vec4 mixed = glm::mix(working_color(low.color, space), working_color(high.color, space), share);
    const glm::u8vec4 bytes((space == ColorSpace::srgb ? srgb_from_linear(mixed) : mixed) * 255.0F + 0.5F);
    ramp.at(x, 0) = {bytes.r, bytes.g, bytes.b, bytes.a};
  }
  return ramp;
}

}  // namespace rastr
