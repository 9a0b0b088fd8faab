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

// A sky, drawn behind a shot.
struct SkyBackground {
  SkyLight light;
  Mat3 sky_from_pixel{1};  // acts on (x, y, 1)
  float blur = 0;
  float pixel_radians = 0;
};

// A pass as one view draws it. A Monge sheet and an exposure make several of each pass.
struct Shot {
  View view{};
  Rect area{};  // the viewport, inside the image
  Clear clear{};
  std::optional<SkyBackground> background{};
  Lighting lighting{};
  std::vector<Draw> draws{};  // what culling left, in drawing order
  std::vector<Run> runs{};
  Visibility visibility = Visibility::z_buffer;
  std::vector<AccumStep> accum{};
  int accum_buffer = 0;  // an exposure has its own, 1, beside the scene's

  bool is_painted() const {
    return visibility == Visibility::painter || visibility == Visibility::reverse_painter;
  }
};

// All but `picture` are the renderer's own passes, in which Frame::depth gets each pixel's largest stored
// depth.
enum class Product {
  picture,
  depth,
  radiance,  // Frame::floats gets the light, neither tone mapped nor clamped
  g_buffer,  // Frame::floats gets the normal, without its maps, and the roughness
};

// All that the bands need to draw one picture. It points into the scene and into its planner.
struct Plan {
  ImageSettings image;
  std::vector<ColorTarget> targets{};
  Outputs outputs{};
  Product product = Product::picture;
  std::vector<Shot> shots{};

  bool depth_only() const { return product == Product::depth; }
  bool keeps_floats() const { return product == Product::radiance || product == Product::g_buffer; }
  // The largest value that a colour buffer takes.
  float brightest() const { return product == Product::radiance ? 1e6F : 1; }
};

}  // namespace rastr
