#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "math/rect.h"
#include "scene/camera.h"
#include "scene/light.h"
#include "scene/object.h"

namespace rastr {

struct Clear {
  std::optional<Color> color;  // further colour targets go back to their backgrounds with it
  std::optional<float> depth;
  std::optional<uint8_t> stencil;
};

// How a pass finds the nearest of its plain opaque surfaces.
enum class Visibility { z_buffer, painter, reverse_painter, warnock };

// glAccum's operations, inside the viewport. The scene's word for the last is `return`.
enum class AccumOp { load, accum, add, mult, write_back };

struct AccumStep {
  AccumOp op = AccumOp::accum;
  float value = 1;
};

// Dims ambient and environment light in corners.
struct AmbientOcclusion {
  float strength = 1;
  float radius = 0.12F;  // as a share of the size of what the pass draws
};

// A floor under what the pass draws, square to the camera's `up`, of which only a shadow and a grid show.
struct Ground {
  float shadow = 0;       // its opacity at contact, from 0 to 1
  float softness = 0.5F;  // from 0 to 1
  bool grid = false;      // with the size of a cell written beside it
  Color grid_color{0.5F, 0.5F, 0.5F, 1};
  std::optional<double> grid_spacing;  // left out: 1, 2 or 5 times a power of ten
  std::string unit;                    // written after the size
};

// The space that a pass's objects take up over a sequence of frames.
struct PassExtent {
  std::vector<DVec3> points;  // outer ones, in world space; none outside a sequence
  double growth = 1;          // about their middle, to cover what lies between them
};

// Holds what it inherits from the top level.
struct Pass {
  std::vector<Object> objects;
  Camera camera;
  std::vector<Light> lights = studio_lights();
  std::optional<Rect> viewport;
  Clear clear;
  std::vector<AccumStep> accum;  // run after the pass has drawn

  Visibility visibility = Visibility::z_buffer;
  bool occlusion_culling = false;
  bool portal_culling = true;
  std::optional<AmbientOcclusion> ambient_occlusion;
  std::optional<Ground> ground;

  // When keyframes or animations move it during an exposure: this pass at each of the exposure's frames.
  std::vector<Pass> instants;
  PassExtent sequence_extent;  // a fitted camera and the ground go by it, in place of the objects

  const Pass& at_instant(size_t frame) const { return instants.empty() ? *this : instants[frame]; }
};

}  // namespace rastr
