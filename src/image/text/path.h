#pragma once

#include <span>
#include <vector>

#include "image/image.h"
#include "math/rect.h"
#include "math/vectors.h"

namespace rastr {

// A flat shape, in pixels from a picture's top left corner: the union of polygons and of lines with round
// ends.
struct Path {
  struct Segment {
    DVec2 from, to;
    double radius = 0;  // half a line's width
  };
  std::vector<Segment> sides;  // of closed polygons, which are filled by the nonzero winding rule
  std::vector<Segment> lines;

  void add_polygon(std::span<const DVec2> corners);
  void add_line(DVec2 from, DVec2 to, double width) { lines.push_back({from, to, width / 2}); }
};

// What is drawn on: a whole picture, or a strip of it whose first row is the picture's row `top`.
struct Canvas {
  Canvas(Image& pixels, int first_row = 0)  // NOLINT(google-explicit-constructor): an image is a canvas
      : rows(pixels), top(first_row), clip{0, first_row, pixels.width, pixels.height} {}
  // Only pixels within `area` of the picture are changed.
  Canvas(Image& pixels, int first_row, const Rect& area) : Canvas(pixels, first_row) {
    clip = intersection(clip, area);
  }

  Image& rows;
  int top;
  Rect clip;
};

// Draws the path, grown by `spread` pixels on every side, with anti-aliasing. Colours are mixed as encoded,
// as a browser mixes them. A pixel does not depend on how the picture is cut into strips.
void fill_path(const Path& path, Rgba8 color, const Canvas& canvas, double spread = 0);

}  // namespace rastr
