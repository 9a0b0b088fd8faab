#include "render/stereo.h"

#include <algorithm>

namespace rastr {
namespace {

template <class Pixel>
Raster<Pixel> side_by_side(const Raster<Pixel>& left, const Raster<Pixel>& right) {
  Raster<Pixel> both(2 * left.width, left.height);
  for (int y = 0; y < left.height; ++y)
    std::copy_n(right.row(y), right.width, std::copy_n(left.row(y), left.width, both.row(y)));
  return both;
}

// Red is for the left eye. Where only one eye sees something, the other's channels are dark.
Image anaglyph(const Image& left, const Image& right) {
  Image both(left.width, left.height);
  std::transform(left.pixels.begin(), left.pixels.end(), right.pixels.begin(), both.pixels.begin(),
                 [](Rgba8 l, Rgba8 r) {
                   const uint8_t alpha = std::max(l.a, r.a);
                   const auto dimmed = [&](int value, int own_alpha) {
                     return static_cast<uint8_t>(own_alpha == alpha ? value : value * own_alpha / alpha);
                   };
                   return Rgba8{dimmed(l.r, l.a), dimmed(r.g, r.a), dimmed(r.b, r.a), alpha};
                 });
  return both;
}

}  // namespace

Frame join_eyes(const Frame& left, const Frame& right, StereoMode mode) {
  const auto join_colors = mode == StereoMode::anaglyph ? anaglyph : side_by_side<Rgba8>;
  const auto join = [&](const auto& l, const auto& r) {
    return mode == StereoMode::anaglyph ? l : side_by_side(l, r);
  };
  Frame both{left.top,
             join_colors(left.color, right.color),
             {},
             join(left.depth, right.depth),
             join(left.normals, right.normals),
             join(left.ids, right.ids),
             join(left.stencil, right.stencil),
             left.far};
  for (size_t i = 0; i < left.targets.size(); ++i)
    both.targets.push_back(join_colors(left.targets[i], right.targets[i]));
  return both;
}

}  // namespace rastr
