#pragma once

#include <string>
#include <string_view>

#include "image/text/text.h"
#include "platform/error.h"

namespace rastr::testing {

// Whether the bytes are a font that can draw some text. Anything but an Error is a bug.
inline bool draw_with_font(std::string_view bytes) {
  try {
    const Font font{std::string(bytes)};
    Image image(48, 24, Rgba8{0, 0, 0, 0});
    draw_text("AVé\nΩЖ1", {.size = 10, .halo = 1, .font = &font}, {1, 1}, image);
    return true;
  } catch (const Error&) {
    return false;
  }
}

// A TrueType font of 1000 units to the em, whose "A" is a square 500 wide with an advance of 750.
inline std::string sample_font() {
  const auto words = [](std::initializer_list<int> values) {
    std::string bytes;
    for (const int value : values) bytes += {static_cast<char>(value >> 8), static_cast<char>(value)};
    return bytes;
  };
  const std::pair<std::string_view, std::string> tables[] = {
      {"cmap", words({0, 1, 3, 1, 0, 12, 6, 12, 0, 'A', 1, 1})},
      {"glyf", words({1, 0, 0, 500, 500, 3, 0, 0x0101, 0x0101, 0, 0, 500, 0, 0, 500, 0, -500})},
      {"head", words({1, 0, 1, 0, 0, 0, 0x5f0f, 0x3cf5, 0, 1000, 0, 0, 0, 0,
                      0, 0, 0, 0, 0, 0, 500,    500,    0, 8,    2, 0, 0})},
      {"hhea", words({1, 0, 800, -200, 0, 750, 0, 0, 500, 1, 0, 0, 0, 0, 0, 0, 0, 2})},
      {"hmtx", words({750, 0, 750, 0})},
      {"loca", words({0, 0, 17})},
      {"maxp", words({1, 0, 2, 4, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0})}};
  std::string directory = words({1, 0, 7, 64, 2, 48});
  std::string data;
  for (const auto& [tag, table] : tables) {
    directory.append(tag).append(
        words({0, 0, 0, static_cast<int>(12 + 16 * 7 + data.size()), 0, static_cast<int>(table.size())}));
    data.append(table).append(table.size() % 4, '\0');
  }
  return directory + data;
}

}  // namespace rastr::testing
