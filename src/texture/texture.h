#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "math/color.h"
#include "texture/bitmap.h"

namespace rastr {

enum class Filter { nearest, bilinear, nearest_mipmap, bilinear_mipmap, trilinear, anisotropic };

// Where a texture's coordinates come from. All but `uv` and `face` are functions of the position in the
// model.
enum class Mapping {
  uv,           // the mesh's own
  planar,       // along `axis`, from 0 to 1 across the model's box
  face,         // the whole texture on each quad
  box,          // planar, along the axis nearest the normal
  cylindrical,  // around `axis`
  spherical,
  shrink_wrap,  // the texture's centre at the top, its rim gathered at the bottom
  object,       // solid: the position, in the model's units
  bounds,       // solid: the position, from 0 to 1 across the model's box
};

enum class Axis { x, y, z };
enum class Channel { r, g, b, a };
enum class Pattern { checker, grid, gradient, noise, wood, marble };

// A mix of two colours. It is solid under a solid mapping and flat under the others.
struct Procedural {
  Pattern pattern = Pattern::checker;
  std::array<Color, 2> colors{Color(0, 0, 0, 1), Color(1, 1, 1, 1)};
  float frequency = 8;      // cells, rings or veins to a unit of the coordinates; a gradient ignores it
  float line_width = 0.1F;  // grid: as a fraction of a cell
  int octaves = 4;          // noise, wood and marble: 1 to 12
  float turbulence = 1;     // wood and marble
  uint32_t seed = 0;
};

struct Texture {
  // One image or volume, or several spread evenly over the time from 0 to `duration`. Empty if procedural.
  std::vector<std::shared_ptr<const Bitmap>> frames;
  double duration = 1;
  std::optional<Procedural> procedural;

  Filter filter = Filter::trilinear;
  bool filter_is_stated = false;  // by a model's file; otherwise pixel art gets a nearest filter
  int max_anisotropy = 16;
  float lod_bias = 0;
  Wrap wrap_u = Wrap::repeat;
  Wrap wrap_v = Wrap::repeat;
  Wrap wrap_w = Wrap::repeat;
  Color border_color{0};

  Mapping mapping = Mapping::uv;
  Axis axis = Axis::y;
  int uv_set = 0;      // 1 reads the mesh's second_uvs
  DMat4 transform{1};  // acts on (u, v, w, 1), after the material's uv_scale

  Channel channel = Channel::r;  // for scalar maps, such as roughness
};

}  // namespace rastr
