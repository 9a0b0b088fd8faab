#pragma once

#include "scene_file/node.h"

namespace rastr::scene_format {

// How a value goes from one keyframe to the next: one of CSS's easing functions.
struct Easing {
  bool holds = false;   // the first value stays until the next key
  DVec2 leaving{0, 0};  // the inner control points of a cubic Bezier curve from (0, 0) to (1, 1)
  DVec2 arriving{1, 1};

  // The fraction of the change that is made after this fraction of the time. It may overshoot 0 or 1.
  double progress(double elapsed) const;
};

inline constexpr std::string_view easing_names[] = {"linear",  "step",     "ease",
                                                    "ease_in", "ease_out", "ease_in_out"};
inline constexpr Type an_easing = one_of(easing_names) | four_numbers;

Easing read_easing(const Node& node);

}  // namespace rastr::scene_format
