#include "render/effects/ssao.h"

#include <algorithm>
#include <cmath>

#include "math/elementary.h"
#include "platform/parallel.h"

namespace rastr {
namespace {

constexpr int largest_map = 512;
constexpr int tap_count = 48;

// Vogel's spiral, denser towards its middle, where small creases are. Every texel uses the same one, so
// the kernel reads whole rows, and the result has no noise to blur away.
std::vector<int> spiral_taps(double radius, int stride) {
  std::vector<int> taps;
  for (int i = 0; i < tap_count; ++i) {
    const double share = (i + 1.0) / tap_count;
    const double distance = 1 + (radius - 1) * share * std::sqrt(share);
    const auto offset = [&](double along) { return static_cast<int>(std::rint(distance * along)); };
    taps.push_back(offset(sin_degrees(i * golden_angle_degrees)) * stride +
                   offset(cos_degrees(i * golden_angle_degrees)));
  }
  return taps;
}

}  // namespace

SsaoMap make_ssao_map(const AmbientOcclusion& settings, const Items& items, const View& view,
                      DepthMaps& depth_maps) {
  const Items solids = solid_items(items);
  const View small = reduced_view(view, largest_map);
  const int width = small.viewport.width;
  const int height = small.viewport.height;
  const Raster<float> depth = depth_maps.draw(solids, small, Sides::as_seen).depth;

  // The radius is a share of the subject's size, or of the view's width at the target if that is smaller.
  const double texel_size =
      (view.parallel ? 1 : view.target_distance / view.unit) / std::abs(small.pixels_per_unit());
  const double radius = settings.radius * std::min(Subject(solids).size() / view.unit,
                                                   texel_size * 1.5 * std::max(width, height));
  const double texel_radius = radius / texel_size > 2 ? radius / texel_size : 2;

  const int margin = static_cast<int>(std::min(texel_radius, double{largest_map} / 4)) + 1;
  const int stride = width + margin + 16;
  const size_t size = static_cast<size_t>(stride) * (height + 2 * margin + 2);
  Buffer<float> planes(3 * size);
  float* x = planes.data() + (margin + 1) * stride;
  float* y = x + size;
  float* z = y + size;
  const auto clear_rows = [&](int first, int count) {
    for (float* plane : {x, y, z}) std::fill_n(plane + first * stride, count * stride, SsaoJob::nowhere);
  };
  clear_rows(-margin - 1, margin + 1);
  clear_rows(height, margin + 1);
  const Mat4 view_from_window(glm::inverse(small.window_from_view));
  parallel_ranges(height, 16, [&](size_t begin, size_t end) {
    for (auto row = static_cast<int>(begin); row < static_cast<int>(end); ++row) {
      clear_rows(row, 1);
      const float* depths = depth.row(height - 1 - row);
      const Vec4 start = view_from_window * Vec4(0.5F, static_cast<float>(row) + 0.5F, 0, 1);
      for (int column = 0, at = row * stride; column < width; ++column, ++at) {
        if (!(depths[column] < 1)) continue;
        const Vec4 p =
            start + view_from_window[0] * static_cast<float>(column) + view_from_window[2] * depths[column];
        const Vec4 point = p * (1 / p.w);
        x[at] = point.x;
        y[at] = point.y;
        z[at] = point.z;
      }
    }
  });

  SsaoMap map{Raster<Vec2>(width + 2, height + 2, {1, SsaoJob::nowhere}),
              {Vec2(view.viewport.x, view.viewport.y),
               Vec2(width, height) / Vec2(view.viewport.width, view.viewport.height)},
              static_cast<float>(radius)};
  const SsaoJob job{
      stride, x, y, z, spiral_taps(std::min<double>(texel_radius, margin), stride), settings.strength, map};
  parallel_ranges(height, 8, [&](size_t begin, size_t end) {
    for (size_t row = begin; row < end; ++row) depth_maps.kernels().ssao_row(job, static_cast<int>(row));
  });
  return map;
}

}  // namespace rastr
