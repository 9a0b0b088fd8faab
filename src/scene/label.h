#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>

#include "math/color.h"
#include "math/rect.h"

namespace rastr {

class Font;

enum class LabelKind {
  in_space,      // at a point of the world
  on_picture,    // at a share of its area
  at_side,       // against a side or a corner of its area, like a title
  dimension,     // between two points of the world
  overall_size,  // a dimension along each axis of what its pass frames
};

enum class Leader { none, line, arrow, dot };

// Text drawn over the finished picture. Lengths are in pixels, with y up.
struct Label {
  LabelKind kind = LabelKind::in_space;
  size_t pass = 0;  // whose camera sees it, if it is in the world
  Rect area{};      // in window coordinates, if it is not
  DVec3 at{0};
  DVec3 to{0};  // a dimension's other end

  std::string text;                  // in a dimension's, "{length}" stands for that
  std::shared_ptr<const Font> font;  // null for the built-in one
  double size = 16;
  std::optional<double> align;  // 0 is left and 1 right; left out, it follows the label's place
  Color color{0, 0, 0, 1};
  double halo = 2;
  Color halo_color{1};

  Leader leader = Leader::none;
  double line_width = 1;
  // Left out, a label with a leader and a dimension move outwards from the subject.
  std::optional<DVec2> offset;
  std::optional<double> distance;     // of a dimension line from its points, to the left of their direction
  std::optional<DVec3> world_offset;  // or else this, in world units

  std::string unit;
  double scale = 1;  // multiplies the length that is printed
  std::optional<int> decimals;

  bool operator==(const Label&) const = default;
};

}  // namespace rastr
