#include "gl/mesa/fixed_state.h"

#include <array>
#include <stdexcept>

#include "gl/mesa/opengl.h"
#include "gl/mesa/srgb.h"

namespace rastr::mesa {
namespace {

constexpr size_t gl_clip_planes = 8;

GLenum to_gl(Comparison func) {
  return GL_NEVER + static_cast<GLenum>(func);
}

GLenum to_gl(LogicOp op) {
  return GL_CLEAR + static_cast<GLenum>(op);
}

GLenum to_gl(StencilOp op) {
  constexpr std::array ops{GL_KEEP,      GL_ZERO, GL_REPLACE,   GL_INCR,
                           GL_INCR_WRAP, GL_DECR, GL_DECR_WRAP, GL_INVERT};
  return ops.at(static_cast<size_t>(op));
}

GLenum to_gl(BlendEquation equation) {
  constexpr std::array equations{GL_FUNC_ADD, GL_FUNC_SUBTRACT, GL_FUNC_REVERSE_SUBTRACT, GL_MIN, GL_MAX};
  return equations.at(static_cast<size_t>(equation));
}

GLenum to_gl(BlendFactor factor) {
  constexpr std::array factors{GL_ZERO,
                               GL_ONE,
                               GL_SRC_COLOR,
                               GL_ONE_MINUS_SRC_COLOR,
                               GL_DST_COLOR,
                               GL_ONE_MINUS_DST_COLOR,
                               GL_SRC_ALPHA,
                               GL_ONE_MINUS_SRC_ALPHA,
                               GL_DST_ALPHA,
                               GL_ONE_MINUS_DST_ALPHA,
                               GL_CONSTANT_COLOR,
                               GL_ONE_MINUS_CONSTANT_COLOR,
                               GL_CONSTANT_ALPHA,
                               GL_ONE_MINUS_CONSTANT_ALPHA,
                               GL_SRC1_COLOR,
                               GL_ONE_MINUS_SRC1_COLOR,
                               GL_SRC1_ALPHA,
                               GL_ONE_MINUS_SRC1_ALPHA,
                               GL_SRC_ALPHA_SATURATE};
  return factors.at(static_cast<size_t>(factor));
}

GLenum to_gl(PolygonMode mode) {
  constexpr std::array modes{GL_FILL, GL_LINE, GL_POINT};
  return modes.at(static_cast<size_t>(mode));
}

void set_scissor(const std::optional<Rect>& scissor) {
  set_enabled(GL_SCISSOR_TEST, scissor.has_value());
  if (scissor) glScissor(scissor->x, scissor->y, scissor->width, scissor->height);
}

void set_rasterizer(const Draw& draw, const Rect& viewport) {
  const State& state = *draw.state;
  set_enabled(GL_CULL_FACE, state.cull != Cull::none);
  glCullFace(state.cull == Cull::front ? GL_FRONT : GL_BACK);
  const bool mirrored = glm::determinant(draw.view_from_mesh) < 0;
  glFrontFace((state.front_face == FrontFace::ccw) != mirrored ? GL_CCW : GL_CW);
  for (size_t i = 0; i < gl_clip_planes; ++i)
    set_enabled(GL_CLIP_DISTANCE0 + i, i < state.clip_planes.size());
  glPolygonMode(GL_FRONT_AND_BACK, to_gl(state.polygon_mode));
  set_enabled(GL_PROGRAM_POINT_SIZE, !draw.mesh->sizes.empty());
  glPointSize(state.point_size);
  glLineWidth(state.line_width);
  set_enabled(GL_LINE_SMOOTH, state.line_smooth);
  // A wide point would spill into the next viewport.
  const bool points = draw.mesh->primitive == Primitive::points;
  set_scissor(points ? intersection(state.scissor.value_or(viewport), viewport) : state.scissor);
}

void set_depth(const DepthState& depth, bool transparent) {
  set_enabled(GL_DEPTH_TEST, depth.test);
  glDepthFunc(to_gl(depth.func));
  glDepthMask(depth.write && !transparent);
  glDepthRange(depth.range.x, depth.range.y);
  for (const GLenum mode : {GL_POLYGON_OFFSET_FILL, GL_POLYGON_OFFSET_LINE, GL_POLYGON_OFFSET_POINT}) {
    set_enabled(mode, depth.offset != Vec2(0));
  }
  glPolygonOffset(depth.offset.x, depth.offset.y);
}

void set_stencil_face(GLenum side, const StencilFace& face) {
  glStencilFuncSeparate(side, to_gl(face.func), face.ref, face.mask);
  glStencilOpSeparate(side, to_gl(face.fail), to_gl(face.zfail), to_gl(face.zpass));
  glStencilMaskSeparate(side, face.write_mask);
}

void set_stencil(const std::optional<StencilState>& stencil) {
  set_enabled(GL_STENCIL_TEST, stencil.has_value());
  if (!stencil) return;
  set_stencil_face(GL_FRONT, stencil->front);
  set_stencil_face(GL_BACK, stencil->back);
}

void set_merging(const Draw& draw, ColorSpace space) {
  constexpr BlendFunction color_over{BlendFactor::src_alpha, BlendFactor::one_minus_src_alpha};
  constexpr BlendFunction alpha_over{BlendFactor::one, BlendFactor::one_minus_src_alpha};
  const State& state = *draw.state;
  const BlendState blend = state.blend.value_or(BlendState{color_over, alpha_over});
  set_enabled(GL_BLEND, draw.coverage != Coverage::opaque && !state.logic_op);
  glBlendFuncSeparate(to_gl(blend.rgb.src), to_gl(blend.rgb.dst), to_gl(blend.alpha.src),
                      to_gl(blend.alpha.dst));
  glBlendEquationSeparate(to_gl(blend.rgb.equation), to_gl(blend.alpha.equation));
  const Vec4 constant = decoded(blend.color, space);
  glBlendColor(constant.r, constant.g, constant.b, constant.a);

  set_enabled(GL_COLOR_LOGIC_OP, state.logic_op.has_value());
  glLogicOp(to_gl(state.logic_op.value_or(LogicOp::copy)));
  set_enabled(GL_FRAMEBUFFER_SRGB, !state.logic_op);
  glColorMask(state.color_mask[0], state.color_mask[1], state.color_mask[2], state.color_mask[3]);
}

}  // namespace

void set_state(const Draw& draw, const Rect& viewport, const ImageSettings& image) {
  const State& state = *draw.state;
  if (state.clip_planes.size() > gl_clip_planes || state.point_smooth || state.dither_bits != 0 ||
      state.point_units != PointUnits::pixels) {
    throw std::runtime_error("the Mesa driver has no equal of this state");
  }
  set_rasterizer(draw, viewport);
  set_depth(state.depth, draw.coverage == Coverage::transparent);
  set_stencil(state.stencil);
  set_merging(draw, image.color_space);
}

void clear_buffers(const Clear& values, const Rect& area, const ImageSettings& image) {
  // llvmpipe clears tile by tile, on its threads, only when there is no scissor.
  set_scissor(area == Rect{0, 0, image.width, image.height} ? std::nullopt : std::optional(area));
  GLbitfield buffers = 0;
  if (values.color) {
    const Vec4 color = decoded(*values.color, image.color_space);
    const float premultiplier = image.color_space == ColorSpace::srgb ? color.a : 1;
    glEnable(GL_FRAMEBUFFER_SRGB);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glClearColor(color.r * premultiplier, color.g * premultiplier, color.b * premultiplier, color.a);
    buffers |= GL_COLOR_BUFFER_BIT;
  }
  if (values.depth) {
    glDepthMask(GL_TRUE);
    glClearDepth(*values.depth);
    buffers |= GL_DEPTH_BUFFER_BIT;
  }
  if (values.stencil) {
    glStencilMask(0xFF);
    glClearStencil(*values.stencil);
    buffers |= GL_STENCIL_BUFFER_BIT;
  }
  if (buffers != 0) glClear(buffers);
}

}  // namespace rastr::mesa
