#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "math/color.h"

namespace rastr {

struct NamedColor {
  std::string_view name;
  std::string_view digits;
};

// Those of CSS, in alphabetical order.
std::span<const NamedColor> named_colors();

// A name, or rgb, rgba, rrggbb or rrggbbaa with or without a # in front.
std::optional<Color> color_from_text(std::string_view text);

// "#rrggbb", or "#rrggbbaa" unless it is opaque. Channels are clamped to between 0 and 1.
std::string hex_text(Color color);

}  // namespace rastr
