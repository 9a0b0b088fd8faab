#pragma once

#include <cstdint>
#include <vector>

#include "render/data/item.h"
#include "render/data/surface.h"
#include "render/data/view.h"

namespace rastr {

// What the rasteriser is handed for each of a draw's screen primitives.
enum class Outline { triangle, square, disc, stepped_line };

// How a transparent surface, or a smooth line or point, meets the buffer.
inline constexpr BlendState blend_over{{BlendFactor::src_alpha, BlendFactor::one_minus_src_alpha},
                                       {BlendFactor::one, BlendFactor::one_minus_src_alpha}};

// Where a primitive's depth is not simply window z: stored = quantise(clamp(linear(z) * scale + bias +
// offset)).
struct DepthMapping {
  bool identity = true;
  bool from_inverse_w = false;  // a W-buffer: vertices carry 1 / w, and linear(z) is 1 / z
  float scale = 1;
  float bias = 0;
  float steps = 0;  // 2^bits - 1, or 0 for a float
  // For depth peeling at one sample a pixel: only what lies behind these depths is drawn. The top row is
  // first.
  const Raster<float>* peeled = nullptr;
};

// An item as one view draws it.
//
// A screen primitive is what a fragment comes from: a triangle, line or point of the mesh or, in the line and
// point polygon modes, one of four slots for each triangle (its corners, and edges made by clipping). A
// fragment's id is first_id + 2 * primitive + (1 on a back face), and 0 is no fragment.
struct Draw {
  const Item* item = nullptr;
  const Mesh* mesh = nullptr;
  const State* state = nullptr;
  const Surface* surface = nullptr;
  const Vec4* colors = nullptr;
  bool decodes_colors = false;  // they are interpolated in sRGB, and then decoded

  Mat4 window_from_mesh{1};
  Mat4 view_from_mesh{1};
  Mat3 view_from_normal{1};
  // Whether shading takes a primitive's corners to view space, rather than each fragment. That is less work
  // for large primitives, and needed where a stretch lengthens some corners' normals more than others'.
  bool transforms_corners = false;
  bool is_slab = false;           // a floor or a wall: what shades it is something else
  std::vector<Vec4> clip_planes;  // in mesh space
  Rect scissor;                   // inside the viewport and the image
  Cull cull = Cull::none;
  bool clockwise = false;     // the winding of its front faces on the screen
  float pixels_per_size = 1;  // a point's size in pixels is its own times this, over w if in world units
  DepthMapping depth;
  Vec3 fog_color{0};                 // in the working space
  std::vector<TargetState> targets;  // for each colour buffer, with working blend colours; none if deferred

  Primitive drawn_as = Primitive::triangles;
  Outline outline = Outline::triangle;
  bool own_alpha = false;  // otherwise it writes alpha 1
  bool smooth = false;     // its coverage goes into alpha
  bool discards = false;   // shading may drop a fragment, so the tests wait for it
  bool deferred = false;   // only the nearest fragment matters, so shading can wait for visibility
  bool writes_depth = false;
  uint32_t first_id = 0;

  bool outlines_triangles() const { return drawn_as != mesh->primitive; }
  uint64_t id_count() const { return mesh->primitive_count() * (outlines_triangles() ? 8 : 2); }
};

}  // namespace rastr
