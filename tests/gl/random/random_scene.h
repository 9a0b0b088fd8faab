#pragma once

#include "gl/random/dice.h"

namespace rastr::mesa {

// How often, from 0 to 1, a scene or an object takes each group of features. All scenes vary their cameras,
// transforms, passes, viewports, triangle topologies, colour space and sample count.
struct Mix {
  double lighting = 0;
  double textures = 0;
  double clipping = 0;  // clip planes, scissors, culling, positions at infinity
  double tests = 0;     // depth, stencil and alpha tests, colour masks, clears
  double blending = 0;  // with fog and automatic transparency
  double logic = 0;     // in scenes of plain 8-bit colours, since one step of rounding would flip many bits
  double thin_primitives = 0;  // points, lines and the polygon modes
};

Json random_scene(Dice& dice, const Mix& mix);

// What a whole scene settles. It keeps the scene out of the corners where docs/conformance.md says that rastr
// and Mesa part.
struct Setting {
  bool multisampled;
  bool fixed_point_depth;
  bool unclipped;  // everything lies well inside the view
};

// One object's or pass' `state`.
Json random_state(Dice& dice, const Mix& mix, const Setting& setting);

Json random_rect(Dice& dice);

inline constexpr int random_width = 96;
inline constexpr int random_height = 72;

}  // namespace rastr::mesa
