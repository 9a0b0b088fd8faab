#pragma once

#include <optional>
#include <vector>

#include "render/data/draw.h"
#include "render/data/lighting.h"
#include "scene/scene.h"

namespace rastr {

// Draws next to each other that take the same path through a band.
struct Run {
  enum class Kind { deferred, forward, layered };

  Kind kind;
  size_t begin, end;  // in Shot::draws
};

// A pass as one view draws it. A Monge sheet and an exposure make several of each pass.
struct Shot {
  View view{};
  Rect area{};  // the viewport, inside the image
  Clear clear{};
  Lighting lighting{};
  std::vector<Draw> draws{};  // what culling left, in drawing order
  std::vector<Run> runs{};
  Visibility visibility = Visibility::z_buffer;
  std::vector<AccumStep> accum{};
  int accum_buffer = 0;  // an exposure has its own, 1, beside the scene's
};

// All that the bands need to draw one picture. It points into the scene and into its planner.
struct Plan {
  ImageSettings image;
  std::vector<ColorTarget> targets{};
  Outputs outputs{};
  bool depth_only = false;  // Frame::depth gets each pixel's largest stored depth, and nothing gets colour
  std::vector<Shot> shots{};

  float brightest() const { return 1; }
};

}  // namespace rastr
