#include "render/raster/line.h"

#include <cmath>

namespace rastr {
namespace {

constexpr int half_pixel = subpixels / 2;

// A line along its major axis, u, with v across it.
struct MajorLine {
  bool x_major;
  int64_t u0, v0, u1, v1;
};

// The pixels are (u, floor((start + (u - first) * step) / divisor)) for u from `first` to before `end`.
struct Stepping {
  int64_t first, end;
  int64_t start, step, divisor;
};

int64_t floor_divide(int64_t a, int64_t b) {
  return a / b - (a % b < 0 ? 1 : 0);
}

// OpenGL settles ties by moving the line by (-e, -e^2). So a point on the border between two pixels is in the
// left or lower one, and only the right-hand edges of a diamond belong to it.
int64_t pixel_holding(int64_t at) {
  return (at - 1) >> subpixel_bits;
}

bool in_a_diamond(int64_t x, int64_t y) {
  const int64_t dx = x - pixel_holding(x) * subpixels - half_pixel;
  const int64_t dy = y - pixel_holding(y) * subpixels - half_pixel;
  return std::abs(dx) + std::abs(dy) < half_pixel + (dx > 0 ? 1 : 0);
}

// A pixel is drawn when the line leaves its diamond: those whose centre lines it crosses, with the diamond
// that it starts in and without the one that it ends in. So two lines that meet draw their joint once.
Stepping diamond_exit(MajorLine line) {
  const auto holds = [&](int64_t u, int64_t v) {
    return line.x_major ? in_a_diamond(u, v) : in_a_diamond(v, u);
  };
  const auto first_centre_from = [](int64_t u) { return (u + half_pixel - 1) >> subpixel_bits; };

  const bool forward = line.u1 > line.u0;
  int64_t start = first_centre_from(line.u0);
  int64_t stop = first_centre_from(line.u1);
  if (holds(line.u0, line.v0)) start = pixel_holding(line.u0) + (forward ? 0 : 1);
  if (holds(line.u1, line.v1)) stop = pixel_holding(line.u1) + (forward ? 0 : 1);
  const int64_t first = forward ? start : stop;

  const int64_t du = std::abs(line.u1 - line.u0);
  const int64_t dv = forward ? line.v1 - line.v0 : line.v0 - line.v1;
  const int64_t tie = line.x_major && dv > 0 ? 0 : 1;
  return {first, forward ? stop : start, line.v0 * du + (first * subpixels + half_pixel - line.u0) * dv - tie,
          dv * subpixels, du * subpixels};
}

// The classic differential analyser: from the start's pixel up to the end's, adding a 16.16 slope.
Stepping digital_differential(const MajorLine& line) {
  constexpr int64_t one = 1 << 16;
  const int64_t u0 = line.u0 >> subpixel_bits;
  const int64_t u1 = line.u1 >> subpixel_bits;
  const int64_t v0 = line.v0 >> subpixel_bits;
  if (u0 == u1) return {u0, u0, 0, 0, one};
  const int64_t slope = ((line.v1 >> subpixel_bits) - v0) * one / (u1 - u0);
  const int64_t first = u1 > u0 ? u0 : u1 + 1;
  return {first, u1 > u0 ? u1 : u0 + 1, v0 * one + one / 2 + (first - u0) * slope, slope, one};
}

// Leaves the steps whose v can lie from `low` to before `high`, and whose u is from `first` to before `end`.
Stepping narrowed(Stepping s, int64_t first, int64_t end, int64_t low, int64_t high) {
  if (s.step != 0) {
    const int64_t at_low = s.first + (low * s.divisor - s.start) / s.step;
    const int64_t at_high = s.first + (high * s.divisor - s.start) / s.step;
    first = std::max(first, std::min(at_low, at_high) - 1);
    end = std::min(end, std::max(at_low, at_high) + 2);
  }
  first = std::clamp(first, s.first, std::max(s.first, s.end));
  return {first, std::min(end, s.end), s.start + (first - s.first) * s.step, s.step, s.divisor};
}

}  // namespace

void step_line(const ScreenPrimitive& line, const State& state, const Rect& box, std::vector<Rect>& runs) {
  const bool x_major = std::abs(line.x[1] - line.x[0]) >= std::abs(line.y[1] - line.y[0]);
  const int width = std::max(1, static_cast<int>(std::floor(state.line_width + 0.5F)));
  // A wide line is a thin one moved down or left, with each pixel grown across it.
  const int64_t shift = int64_t{width - 1} * half_pixel;
  const auto& u = x_major ? line.x : line.y;
  const auto& v = x_major ? line.y : line.x;
  const MajorLine major{x_major, u[0], v[0] - shift, u[1], v[1] - shift};
  const Rect major_box = x_major ? box : Rect{box.y, box.x, box.height, box.width};
  const Stepping s =
      narrowed(state.line_stepping == LineStepping::dda ? digital_differential(major) : diamond_exit(major),
               major_box.x, major_box.x_end(), major_box.y - width, major_box.y_end());

  // Bresenham's error term: the remainder of the division.
  int64_t across = floor_divide(s.start, s.divisor);
  int64_t error = s.start - across * s.divisor;
  int64_t run_start = s.first;
  for (int64_t along = s.first; along < s.end; ++along) {
    const int64_t level = across;
    for (error += s.step; error >= s.divisor; error -= s.divisor) ++across;
    for (; error < 0; error += s.divisor) --across;
    if (across == level && along + 1 < s.end) continue;

    const Rect run{static_cast<int>(run_start), static_cast<int>(level),
                   static_cast<int>(along + 1 - run_start), width};
    const Rect block = intersection(x_major ? run : Rect{run.y, run.x, run.height, run.width}, box);
    for (int y = block.y; y < block.y_end() && block.width > 0; ++y)
      runs.push_back({block.x, y, block.width, 1});
    run_start = along + 1;
  }
}

DepthPlane line_depth_plane(const ScreenPrimitive& line) {
  const Vec2 along(line.x[1] - line.x[0], line.y[1] - line.y[0]);
  const Vec2 slope = along * ((line.z[1] - line.z[0]) / glm::dot(along, along));
  return {line.x[0], line.y[0], line.z[0], slope.x, slope.y};
}

}  // namespace rastr
