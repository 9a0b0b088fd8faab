#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "math/color.h"
#include "math/rect.h"

namespace rastr {

// In OpenGL's order, where bits 0, 1 and 2 of the value pass less, equal and greater.
enum class Comparison { never, less, equal, lequal, greater, notequal, gequal, always };

struct DepthState {
  bool test = true;  // as in OpenGL, depth is not written without the test
  Comparison func = Comparison::less;
  bool write = true;
  DVec2 range{0, 1};
  Vec2 offset{0};  // factor, units

  bool operator==(const DepthState&) const = default;
};

enum class StencilOp { keep, zero, replace, incr, incr_wrap, decr, decr_wrap, invert };

struct StencilFace {
  Comparison func = Comparison::always;
  uint8_t ref = 0;
  uint8_t mask = 255;
  uint8_t write_mask = 255;
  StencilOp fail = StencilOp::keep;
  StencilOp zfail = StencilOp::keep;
  StencilOp zpass = StencilOp::keep;
};

struct StencilState {
  StencilFace front;
  StencilFace back;
};

enum class BlendEquation { add, subtract, reverse_subtract, min, max };

enum class BlendFactor {
  zero,
  one,
  src_color,
  one_minus_src_color,
  dst_color,
  one_minus_dst_color,
  src_alpha,
  one_minus_src_alpha,
  dst_alpha,
  one_minus_dst_alpha,
  constant_color,
  one_minus_constant_color,
  constant_alpha,
  one_minus_constant_alpha,
  src1_color,
  one_minus_src1_color,
  src1_alpha,
  one_minus_src1_alpha,
  src_alpha_saturate,
};

struct BlendFunction {
  BlendFactor src = BlendFactor::one;
  BlendFactor dst = BlendFactor::zero;
  BlendEquation equation = BlendEquation::add;

  bool operator==(const BlendFunction&) const = default;
};

struct BlendState {
  BlendFunction rgb;
  BlendFunction alpha;
  Color color{0};
};

// In OpenGL's order, where bits 0 to 3 of the value are the result for (source, destination) = 11, 10, 01,
// 00. The scene's words for the three with a suffix are `and`, `xor` and `or`.
enum class LogicOp {
  clear,
  and_bits,
  and_reverse,
  copy,
  and_inverted,
  noop,
  xor_bits,
  or_bits,
  nor,
  equiv,
  invert,
  or_reverse,
  copy_inverted,
  or_inverted,
  nand,
  set,
};

using ColorMask = std::array<bool, 4>;

// How one colour buffer takes a fragment.
struct TargetState {
  std::optional<BlendState> blend;
  ColorMask color_mask{true, true, true, true};
};

enum class FogMode { linear, exp, exp2 };

// Over the distance along the view direction.
struct Fog {
  FogMode mode = FogMode::exp;
  Color color{0, 0, 0, 1};
  float density = 1;
  float start = 0;
  float end = 1;
};

struct AlphaTest {
  Comparison func = Comparison::greater;
  float ref = 0;
};

enum class Cull { none, back, front };
enum class FrontFace { ccw, cw };
enum class PolygonMode { fill, line, point };
enum class LineStepping { bresenham, dda };
enum class PointUnits { pixels, world };
enum class Interpolation { perspective, affine };

inline constexpr size_t max_clip_planes = 16;
inline constexpr float max_point_or_line_size = 4096;

// Everything that OpenGL would have set for a draw, with inheritance already worked out.
struct State {
  Cull cull = Cull::none;
  bool cull_is_given = false;  // then `none` also overrides a single-sided material
  FrontFace front_face = FrontFace::ccw;
  std::vector<DVec4> clip_planes;  // in world space
  PolygonMode polygon_mode = PolygonMode::fill;
  Interpolation interpolation = Interpolation::perspective;

  float point_size = 1;
  PointUnits point_units = PointUnits::pixels;
  bool point_smooth = false;  // round, with its coverage in alpha
  float line_width = 1;
  LineStepping line_stepping = LineStepping::bresenham;
  bool line_smooth = false;

  std::optional<Fog> fog;
  std::optional<AlphaTest> alpha_test;
  std::optional<Rect> scissor;
  std::optional<StencilState> stencil;
  DepthState depth;
  std::optional<BlendState> blend;
  int dither_bits = 0;  // ordered dithering to 1 to 8 bits a channel; 0 is off
  std::optional<LogicOp> logic_op;
  ColorMask color_mask{true, true, true, true};
  std::map<std::string, TargetState> targets;  // by name; one that is not here follows blend and color_mask
};

}  // namespace rastr
