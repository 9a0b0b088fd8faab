#pragma once

// Finds the samples that a primitive covers, span by span, and hands each span of one row to a sink:
//   sink.take(x, y, pixels, for_each_vector)
// for_each_vector(put) then calls put(i, covered, depth) for each vector of the span's samples, from the i-th
// on. Lanes past the span are not covered. The sink so keeps what it needs in local variables, which the
// compiler need not read again after each store.

#include <vector>

#include "render/data/triangle.h"
#include "render/raster/line.h"
#include "render/simd/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

HWY_INLINE Float stored_depth(Float z, const DepthMapping& mapping, float offset) {
  if (mapping.identity) return z;
  if (mapping.from_inverse_w) z = 1.0F / z;
  z = saturate(z * mapping.scale + mapping.bias + offset);
  return mapping.steps > 0 ? round(z * mapping.steps) / splat(mapping.steps) : z;
}

template <class Sink>
class Scanner {
 public:
  Scanner(const SampleGrid& grid, Sink& sink)
      : grid_(grid),
        sink_(sink),
        pixels_per_vector_(lanes / grid.samples()),
        repeats_by_vector_(grid.regular() && lanes % grid.samples() == 0) {}

  // Only inside `within`.
  void scan(const ScreenPrimitive& primitive, const Draw& draw, const Rect& within) {
    const Rect box = intersection(pixel_box(primitive, draw, grid_), within);
    if (box.empty()) return;
    mapping_ = draw.depth;
    depth_offset_ = primitive.depth_offset;
    if (draw.outline == Outline::triangle) {
      plane_ = triangle_depth_plane(primitive);
      if (box.width < widest_small_box && is_small(primitive)) {
        scan_small_triangle(primitive, box);
      } else {
        scan_large_triangle(primitive, box);
      }
    } else if (draw.outline == Outline::stepped_line) {
      plane_ = line_depth_plane(primitive);
      scan_line(primitive, draw, box);
    } else {
      plane_ = {primitive.x[0], primitive.y[0], primitive.z[0], 0, 0};
      scan_point(primitive, draw.outline == Outline::disc, box);
    }
  }

 private:
  // cover_from(x) gives the test of a span that starts at pixel x. The test takes positions from that pixel's
  // bottom left corner.
  template <class CoverFrom>
  HWY_INLINE void scan_row(int begin, int end, int y, const CoverFrom& cover_from) {
    const DepthPlane plane = plane_;
    const bool maps_depth = this->maps_depth();
    for (int x = begin; x < end; x += grid_.span_pixels()) {
      const int pixels = std::min(end - x, grid_.span_pixels());
      const int count = pixels * grid_.samples();
      const SpanSamples samples = grid_.span(x, y);
      const auto covers = cover_from(x);
      const Int from_x = splat_int(x * subpixels - plane.x0);
      const Int from_y = splat_int(y * subpixels - plane.y0);
      sink_.take(x, y, pixels, [&](const auto& put) RASTR_INLINE {
        for (int i = 0; i < count; i += lanes) {
          const Int dx = load(samples.x + i) - samples.x_shift;
          const Int dy = load(samples.y + i);
          Float depth = (to_float(dy + from_y) * plane.per_y + plane.z) + to_float(dx + from_x) * plane.per_x;
          Mask covered = first_lanes(count - i) & covers(dx, dy);
          if (maps_depth) [[unlikely]] {
            depth = stored_depth(depth, mapping_, depth_offset_);
            if (const Raster<float>* peeled = mapping_.peeled)
              covered = covered & less(load(&peeled->at(x + i, peeled->height - 1 - y)), depth);
          }
          put(i, covered, depth);
        }
      });
    }
  }

  void fill_row(int begin, int end, int y) {
    scan_row(begin, end, y, [](int /*x*/) RASTR_INLINE {
      return [](Int /*dx*/, Int /*dy*/) RASTR_INLINE { return splat_mask(true); };
    });
  }

  // The same from one whole vector of pixels to another. Where each vector of samples has the pattern of the
  // one before, only x changes between them.
  void fill_whole_vectors(int begin, int end, int y) {
    if (!repeats_by_vector_ || maps_depth()) {
      fill_row(begin, end, y);
      return;
    }
    const SpanSamples samples = grid_.span(0, 0);
    const Float z = to_float(load(samples.y) + (y * subpixels - plane_.y0)) * plane_.per_y + plane_.z;
    const Float per_x = splat(plane_.per_x);
    const Int step = splat_int(pixels_per_vector_ * subpixels);
    for (int x = begin; x < end; x += grid_.span_pixels()) {
      const int pixels = std::min(end - x, grid_.span_pixels());
      const int count = pixels * grid_.samples();
      const Int start = load(samples.x) + (x * subpixels - plane_.x0);
      sink_.take(x, y, pixels, [&](const auto& put) RASTR_INLINE {
        Int across = start;
        for (int i = 0; i < count; i += lanes, across = across + step)
          put(i, splat_mask(true), z + to_float(across) * per_x);
      });
    }
  }

  bool maps_depth() const { return !mapping_.identity || mapping_.peeled != nullptr; }

  void scan_small_triangle(const ScreenPrimitive& primitive, const Rect& box) {
    const std::array<Edge, 3> edges = edges_of(primitive);
    for (int y = box.y; y < box.y_end(); ++y) {
      scan_row(box.x, box.x_end(), y, [&](int x) RASTR_INLINE {
        return [&edges, x, y](Int dx, Int dy) RASTR_INLINE {
          Int signs = splat_int(0);
          for (const Edge& edge : edges) {
            signs = signs | (dx * edge.per_x + dy * edge.per_y +
                             static_cast<int32_t>(edge.at(x * subpixels, y * subpixels)));
          }
          return !is_negative(signs);
        };
      });
    }
  }

  // A large triangle's edge functions need 64 bits. Split as high * 4096 + low, each half fits 32 bits over a
  // span, and high + floor(low / 4096) has the sign of the whole.
  void test_row(const std::array<Edge, 3>& edges, int begin, int end, int y) {
    scan_row(begin, end, y, [&](int x) RASTR_INLINE {
      return [&edges, x, y](Int dx, Int dy) RASTR_INLINE {
        Int signs = splat_int(0);
        for (const Edge& edge : edges) {
          const int64_t corner = edge.at(x * subpixels, y * subpixels);
          const Int high = dx * (edge.per_x >> 12) + dy * (edge.per_y >> 12) +
                           static_cast<int32_t>(std::clamp<int64_t>(corner >> 12, -(1 << 30), 1 << 30));
          const Int low =
              dx * (edge.per_x & 4095) + dy * (edge.per_y & 4095) + static_cast<int32_t>(corner & 4095);
          signs = signs | (high + shift_right<12>(low));
        }
        return !is_negative(signs);
      };
    });
  }

  void scan_large_triangle(const ScreenPrimitive& primitive, const Rect& box) {
    const std::array<Edge, 3> edges = edges_of(primitive);
    for (int y = box.y; y < box.y_end(); ++y) {
      const RowSpans spans = row_spans(edges, y, box);
      // The filled part starts and ends on whole vectors.
      const int full_begin = (spans.full_begin + lanes - 1) & -lanes;
      const int full_end = spans.full_end & -lanes;
      if (full_end - full_begin < 32) {
        test_row(edges, spans.begin, spans.end, y);
        continue;
      }
      test_row(edges, spans.begin, full_begin, y);
      fill_whole_vectors(full_begin, full_end, y);
      test_row(edges, full_end, spans.end, y);
    }
  }

  void scan_line(const ScreenPrimitive& primitive, const Draw& draw, const Rect& box) {
    runs_.clear();
    step_line(primitive, *draw.state, box, runs_);
    for (const Rect& run : runs_) fill_row(run.x, run.x_end(), run.y);
  }

  void scan_point(const ScreenPrimitive& primitive, bool round, const Rect& box) {
    const int radius = (primitive.x[1] - primitive.x[0]) / 2;
    for (int y = box.y; y < box.y_end(); ++y) {
      scan_row(box.x, box.x_end(), y, [&](int x) RASTR_INLINE {
        return [&, x](Int dx, Int dy) RASTR_INLINE {
          const Float u = to_float(dx + (x * subpixels - primitive.x[0] - radius));
          const Float v = to_float(dy + (y * subpixels - primitive.y[0] - radius));
          const Float r = splat(static_cast<float>(radius));
          return round ? less(u * u + v * v, r * r) : at_most(-r, min(u, v)) & less(max(u, v), r);
        };
      });
    }
  }

  const SampleGrid& grid_;
  Sink& sink_;
  int pixels_per_vector_;
  bool repeats_by_vector_;
  DepthPlane plane_{};
  DepthMapping mapping_;
  float depth_offset_ = 0;
  std::vector<Rect> runs_;
};

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();
