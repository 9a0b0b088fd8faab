#pragma once

// The z-buffer's fast path for a large triangle, when every pixel has the same sample pattern. It covers the
// same samples as a Scanner, at the same depths.
//
// From pixel to pixel an edge function moves by whole multiples of 256, so its low 8 bits never change its
// sign. Without them it fits 32 bits over nearly any box, and a step is one addition.

#include <algorithm>
#include <bit>

#include "render/data/triangle.h"
#include "render/raster/visibility_buffer.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

class LargeTriangle {
 public:
  LargeTriangle(const ScreenPrimitive& primitive, const Draw& draw, const SampleGrid& grid, Band& band)
      : primitive_(primitive),
        grid_(grid),
        band_(band),
        box_(intersection(pixel_box(primitive, draw, grid), band.area)),
        step_(std::max(1, lanes / band.samples)),
        left_(box_.x & -step_),
        edges_(edges_of(primitive)) {}

  // Returns false, with nothing drawn, for what needs a Scanner.
  bool scan() const {
    const auto fits = [&](const Edge& edge) {
      return int64_t{std::abs(edge.per_x)} * (box_.width + 4 * lanes) +
                 int64_t{std::abs(edge.per_y)} * (box_.height + lanes + 1) <
             max_change;
    };
    if (!std::has_single_bit(static_cast<unsigned>(band_.samples)) || !std::ranges::all_of(edges_, fits))
      return false;
    const DepthPlane plane = triangle_depth_plane(primitive_);
    for (int y = box_.y; box_.width > 0 && y < box_.y_end(); y += lanes) {
      Rows rows;
      find_spans(y, rows);
      for (int first = 0; first < band_.samples; first += lanes) fill_spans(y, rows, first, plane);
    }
    return true;
  }

 private:
  static constexpr int32_t max_change = 1 << 30;

  // A vector of rows. Pixels count from left_.
  struct Rows {
    alignas(64) int32_t begin[lanes], end[lanes];
    alignas(64) int32_t edges[3][lanes];  // at the bottom left of pixel `begin`
  };

  // A span may have a pixel to spare at each end.
  HWY_INLINE void find_spans(int y, Rows& rows) const {
    const auto width = static_cast<float>(box_.x_end() - left_);
    Float begin = splat(0);
    Float end = splat(width);
    Int at_left[3];
    for (int k = 0; k < 3; ++k) {
      const Edge& edge = edges_[k];
      const int64_t corner = edge.at(int64_t{left_} * subpixels, int64_t{y} * subpixels) >> subpixel_bits;
      at_left[k] = lane_numbers() * edge.per_y +
                   static_cast<int32_t>(std::clamp<int64_t>(corner, -max_change, max_change));
      const Float most = to_float(at_left[k] + (std::max(edge.per_x, 0) + std::max(edge.per_y, 0) + 1));
      if (edge.per_x == 0) {
        end = where(is_positive(most), end);
        continue;
      }
      const Float crossing = most * (-1 / static_cast<float>(edge.per_x));
      if (edge.per_x > 0) begin = max(begin, crossing);
      if (edge.per_x < 0) end = min(end, crossing + 1.25F);
    }
    const Int first = truncate(min(begin, splat(width))) & -step_;
    store(first, rows.begin);
    store(where(less(begin - 1, end), truncate(max(end, splat(0)))), rows.end);
    for (int k = 0; k < 3; ++k) store(at_left[k] + first * edges_[k].per_x, rows.edges[k]);
  }

  // A pixel with more samples than a vector has lanes takes a turn for each vector, from sample `first` on.
  HWY_INLINE void fill_spans(int y, const Rows& rows, int first, DepthPlane plane) const {
    const SpanSamples positions = grid_.span(0, 0);
    const Int dx = load(positions.x + first);
    const Int dy = load(positions.y + first);
    Int offsets[3];
    Int steps[3];
    for (int k = 0; k < 3; ++k) {
      const Edge& edge = edges_[k];
      const Int low =
          dx * (edge.per_x & 255) + dy * (edge.per_y & 255) + static_cast<int32_t>(edge.constant & 255);
      offsets[k] = dx * (edge.per_x >> 8) + dy * (edge.per_y >> 8) + shift_right<8>(low);
      steps[k] = splat_int(edge.per_x * step_);
    }
    const Int from_corner = dx + (left_ * subpixels - plane.x0);
    const Int lowest = splat_int(box_.x * subpixels - plane.x0);
    const Int highest = splat_int(box_.x_end() * subpixels - plane.x0 - 1);
    const Int id = splat_int(primitive_.id);
    const int step = step_;
    const int stride = step * band_.samples;

    for (int row = 0, count = std::min(lanes, box_.y_end() - y); row < count; ++row) {
      const int begin = rows.begin[row];
      Int edges[3];
      for (int k = 0; k < 3; ++k) edges[k] = offsets[k] + rows.edges[k][row];
      Int across = from_corner + begin * subpixels;
      const Float z = to_float(dy + ((y + row) * subpixels - plane.y0)) * plane.per_y + plane.z;
      const int at = band_.sample_at(left_ + begin, y + row) + first;
      float* depths = &band_.depth[at];
      int32_t* ids = &band_.ids[at];
      for (int x = begin, end = rows.end[row]; x < end; x += step, depths += stride, ids += stride) {
        const Int signs = edges[0] | edges[1] | edges[2] | (across - lowest) | (highest - across);
        keep_nearer(depths, ids, !is_negative(signs), z + to_float(across) * plane.per_x, id);
        for (int k = 0; k < 3; ++k) edges[k] = edges[k] + steps[k];
        across = across + step * subpixels;
      }
    }
  }

  const ScreenPrimitive& primitive_;
  const SampleGrid& grid_;
  Band& band_;
  Rect box_;
  int step_;  // pixels to a vector
  int left_;  // the box's, on a whole vector
  std::array<Edge, 3> edges_;
};

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
