// A scanline rasteriser. Each row of pixels is cut by several horizontal lines, and the part of each line
// that lies in the shape is measured exactly. Unlike a sum of signed areas, that is right where outlines
// overlap.

#include "image/text/path.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

namespace rastr {
namespace {

constexpr int scanlines = 16;  // to a row of pixels
constexpr int steps_per_pixel = 256;
constexpr int full_coverage = scanlines * steps_per_pixel;

struct PlacedSegment {
  Path::Segment segment;
  bool is_side;  // of a polygon; or else a line
  double top, bottom;
  DVec2 across;  // from a line's middle to its edge
};

// Where a scanline enters or leaves a polygon or a line.
struct ScanlineCrossing {
  int step;
  int winding;
  int lines;
};

struct Interval {
  double from = std::numeric_limits<double>::infinity();
  double to = -std::numeric_limits<double>::infinity();

  void add(Interval other) { *this = {std::min(from, other.from), std::max(to, other.to)}; }
};

bool spans_height(DVec2 a, DVec2 b, double y) {
  return (a.y <= y) != (b.y <= y);
}

double x_at_height(DVec2 a, DVec2 b, double y) {
  return a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x);
}

// A line with round ends is convex, so a scanline meets it in one interval.
Interval cut_line(const Path::Segment& line, DVec2 across, double y) {
  Interval inside;
  const auto cut = [&](DVec2 end, DVec2 side) {
    if (const double square = line.radius * line.radius - (y - end.y) * (y - end.y); square > 0)
      inside.add({end.x - std::sqrt(square), end.x + std::sqrt(square)});
    if (!spans_height(line.from + side, line.to + side, y)) return;
    const double x = x_at_height(line.from + side, line.to + side, y);
    inside.add({x, x});
  };
  cut(line.from, across);
  cut(line.to, -across);
  return inside;
}

// Those that reach the clip's rows, in the path's order.
std::vector<PlacedSegment> pieces_of(const Path& path, double spread, const Rect& clip) {
  std::vector<PlacedSegment> pieces;
  const auto add = [&](Path::Segment segment, bool is_side) {
    constexpr double farthest = 1e15;  // so that no product overflows
    if (!(glm::length(segment.from) + glm::length(segment.to) + segment.radius < farthest)) return;
    const double top = std::min(segment.from.y, segment.to.y) - segment.radius;
    const double bottom = std::max(segment.from.y, segment.to.y) + segment.radius;
    if (bottom <= clip.y || top >= clip.y_end()) return;
    const DVec2 along = segment.to - segment.from;
    const double length = glm::length(along);
    const DVec2 across = DVec2(-along.y, along.x) * (length > 0 ? segment.radius / length : 0);
    pieces.push_back({segment, is_side, top, bottom, across});
  };
  for (const Path::Segment& side : path.sides) {
    add(side, true);
    if (spread > 0) add({side.from, side.to, spread}, false);
  }
  for (const Path::Segment& line : path.lines) add({line.from, line.to, line.radius + spread}, false);
  return pieces;
}

// Porter and Duff's "over", with straight alpha.
Rgba8 painted(Rgba8 below, Rgba8 color, int coverage) {
  if (color.a == 255 && coverage == full_coverage) return color;
  const int64_t above = int64_t{color.a} * coverage * 255;
  const int64_t through = (255 * full_coverage - int64_t{color.a} * coverage) * below.a;
  const int64_t sum = above + through;
  if (above == 0) return below;
  const auto mix = [&](int over, int under) {
    return static_cast<uint8_t>((over * above + under * through + sum / 2) / sum);
  };
  constexpr int64_t unit = int64_t{255} * full_coverage;
  const auto alpha = static_cast<uint8_t>((sum + unit / 2) / unit);
  return alpha == 0 ? below
                    : Rgba8{mix(color.r, below.r), mix(color.g, below.g), mix(color.b, below.b), alpha};
}

// The coverage of one row, kept as the difference of each pixel's from that of the pixel before.
class RowCoverage {
 public:
  explicit RowCoverage(const Rect& clip) : clip_(clip), changes_(clip.width + 2), first_(clip.width) {}

  void add(const PlacedSegment& piece, int row) {
    const Path::Segment& segment = piece.segment;
    for (int i = static_cast<int>(std::max(0.0, (piece.top - row) * scanlines)); i < scanlines; ++i) {
      const double y = row + (i + 0.5) / scanlines;
      if (y > piece.bottom) break;
      if (y < piece.top) continue;
      Scanline& scanline = scanlines_[i];
      if (!piece.is_side) {
        add_interval(scanline, cut_line(segment, piece.across, y));
      } else if (spans_height(segment.from, segment.to, y)) {
        const int winding = segment.from.y < segment.to.y ? 1 : -1;
        scanline.crossings.push_back({step_at(x_at_height(segment.from, segment.to, y)), winding, 0});
      }
    }
  }

  // Leaves the coverage empty.
  void paint(Rgba8* row, Rgba8 color) {
    for (Scanline& scanline : scanlines_) measure(scanline);
    int coverage = 0;
    for (int x = first_; x <= last_; ++x) {
      coverage += changes_[x];
      changes_[x] = 0;
      if (coverage > 0) row[clip_.x + x] = painted(row[clip_.x + x], color, coverage);
    }
    first_ = clip_.width;
    last_ = -1;
  }

 private:
  struct Scanline {
    std::vector<ScanlineCrossing> crossings;
    Interval latest;  // not yet among them
  };

  // The lines of an outline mostly overlap the one before, and joining them leaves few crossings to sort.
  void add_interval(Scanline& scanline, Interval inside) const {
    if (inside.from >= inside.to) return;
    if (inside.from > scanline.latest.to || inside.to < scanline.latest.from) close_interval(scanline);
    scanline.latest.add(inside);
  }

  void close_interval(Scanline& scanline) const {
    const Interval inside = std::exchange(scanline.latest, {});
    if (inside.from >= inside.to) return;
    scanline.crossings.push_back({step_at(inside.from), 0, 1});
    scanline.crossings.push_back({step_at(inside.to), 0, -1});
  }

  void measure(Scanline& scanline) {
    close_interval(scanline);
    std::vector<ScanlineCrossing>& crossings = scanline.crossings;
    std::sort(crossings.begin(), crossings.end(),
              [](const ScanlineCrossing& a, const ScanlineCrossing& b) { return a.step < b.step; });
    int winding = 0;
    int lines = 0;
    for (size_t i = 0; i + 1 < crossings.size(); ++i) {
      winding += crossings[i].winding;
      lines += crossings[i].lines;
      if (winding == 0 && lines == 0) continue;
      change_from(crossings[i].step, 1);
      change_from(crossings[i + 1].step, -1);
    }
    crossings.clear();
  }

  int step_at(double x) const {
    const double within = std::clamp<double>(x, clip_.x, clip_.x_end());
    return static_cast<int>(std::floor(within * steps_per_pixel + 0.5)) - clip_.x * steps_per_pixel;
  }

  void change_from(int step, int sign) {
    const int x = step / steps_per_pixel;
    changes_[x] += sign * (steps_per_pixel - step % steps_per_pixel);
    changes_[x + 1] += sign * (step % steps_per_pixel);
    first_ = std::min(first_, x);
    last_ = std::max(last_, x + 1);
  }

  Rect clip_;
  std::vector<int> changes_;
  std::array<Scanline, scanlines> scanlines_;
  int first_;
  int last_ = -1;
};

}  // namespace

void Path::add_polygon(std::span<const DVec2> corners) {
  for (size_t i = 0; i < corners.size(); ++i)
    sides.push_back({corners[i], corners[(i + 1) % corners.size()]});
}

void fill_path(const Path& path, Rgba8 color, const Canvas& canvas, double spread) {
  const Rect& clip = canvas.clip;
  if (clip.empty() || color.a == 0) return;
  const std::vector<PlacedSegment> pieces = pieces_of(path, spread, clip);
  if (pieces.empty()) return;
  RowCoverage coverage(clip);
  const double top = std::ranges::min(pieces, {}, &PlacedSegment::top).top;
  const double bottom = std::ranges::max(pieces, {}, &PlacedSegment::bottom).bottom;
  for (int y = static_cast<int>(std::max<double>(top, clip.y)); y < clip.y_end() && y < bottom; ++y) {
    for (const PlacedSegment& piece : pieces) {
      if (piece.top < y + 1 && piece.bottom > y) coverage.add(piece, y);
    }
    coverage.paint(canvas.rows.row(y - canvas.top), color);
  }
}

}  // namespace rastr
