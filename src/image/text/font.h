#pragma once

#include <memory>
#include <string>
#include <vector>

#include "math/vectors.h"

namespace rastr {

// In ems, with y up from the baseline.
struct Glyph {
  // A cubic Bezier curve, or a straight line from `from` to `to`.
  struct Curve {
    DVec2 from, first_control, second_control, to;
    bool straight;
  };
  unsigned index = 0;  // in its font; 0 is the sign for a character that the font lacks
  double advance = 0;
  std::vector<Curve> outline;
};

// FreeType reads the file, and gives outlines in the font's own whole units. It neither scales, hints nor
// rasterises them, so its version does not reach a pixel. Threads may share a font.
class Font {
 public:
  // DejaVu Sans, which is part of the program.
  static const Font& built_in();

  // Takes a TrueType, OpenType or WOFF file, or the first font of a collection. Throws an Error for any
  // other.
  explicit Font(std::string bytes);
  ~Font();
  Font(const Font&) = delete;
  Font& operator=(const Font&) = delete;

  // Valid as long as the font is. Throws an Error if the glyph is damaged.
  const Glyph& glyph(char32_t code) const;
  // What to add to the advance between two glyphs, from the font's `kern` table.
  double kerning(const Glyph& left, const Glyph& right) const;

 private:
  struct Face;
  Font();

  std::string bytes_;
  std::unique_ptr<Face> face_;
};

}  // namespace rastr
