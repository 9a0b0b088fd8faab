#pragma once

// Text is UTF-8, and is set left to right, a glyph for each character. "\n" starts a new line. Other control
// characters, and bytes that are not UTF-8, show as U+FFFD.

#include <string>
#include <string_view>

#include "image/text/font.h"
#include "image/text/path.h"

namespace rastr {

inline constexpr double line_spacing = 1.2;  // in ems

struct TextStyle {
  double size = 14;  // of an em, in pixels
  Rgba8 color{0, 0, 0, 255};
  double halo = 0;  // its width around the letters, in pixels
  Rgba8 halo_color{255, 255, 255, 255};
  // The point of the text's box that is placed: (0, 0) is its top left, and (1, 1) its bottom right. Lines
  // are aligned in the same way.
  DVec2 anchor{0, 0};
  DVec2 direction{1, 0};       // of the baseline; a unit vector
  const Font* font = nullptr;  // the built-in font supplies what this one lacks
};

// The width of the longest line and the height of all lines, without the halo.
DVec2 measure_text(std::string_view text, const TextStyle& style);

// `position` is in pixels from the picture's top left corner.
void draw_text(std::string_view text, const TextStyle& style, DVec2 position, const Canvas& canvas);

// One line of text, with as much of its start replaced by an ellipsis as makes it fit in `width`.
std::string shorten_text(std::string_view text, const TextStyle& style, double width);

// The characters that no font has, each once. They are drawn as boxes.
std::string missing_characters(std::string_view text, const Font* font);

}  // namespace rastr
