#include "gl/mesa/renderer.h"

#include <array>
#include <optional>
#include <stdexcept>
#include <vector>

#include "gl/mesa/fixed_state.h"
#include "gl/mesa/framebuffer.h"
#include "gl/mesa/uploads.h"

namespace rastr::mesa {
namespace {

struct ReadyDraw {
  Draw draw;
  GLuint vertex_array;
  GLuint program;
  std::array<GLuint, BoundMaps().size()> textures;
};

struct ReadyPass {
  Rect viewport;
  Clear clear;
  View view;
  std::vector<ReadyDraw> draws;
};

ReadyPass prepare_pass(const Pass& pass, const ImageSettings& image, Uploads& uploads) {
  const Rect viewport = pass.viewport.value_or(Rect{0, 0, image.width, image.height});
  const View view = make_view(pass.camera, static_cast<double>(viewport.width) / viewport.height);
  ReadyPass ready{viewport, pass.clear, view, {}};
  for (const Draw& draw : list_draws(pass, view)) {
    ReadyDraw& added =
        ready.draws.emplace_back(ReadyDraw{draw,
                                           uploads.vertex_array(draw),
                                           uploads.program(write_shaders(draw, pass.lights, view, image)),
                                           {}});
    const BoundMaps maps = maps_of(draw.material);
    for (size_t unit = 0; unit < maps.size(); ++unit) {
      if (maps[unit] != nullptr)
        added.textures[unit] = uploads.texture(*maps[unit], static_cast<MapUnit>(unit));
    }
  }
  return ready;
}

bool uses_stencil(const std::vector<ReadyPass>& passes) {
  for (const ReadyPass& pass : passes) {
    for (const ReadyDraw& ready : pass.draws) {
      if (ready.draw.state->stencil) return true;
    }
  }
  return false;
}

void set_matrices(const Draw& draw, const View& view) {
  const Mat4 clip_from_mesh(view.clip_from_view * draw.view_from_mesh);
  const Mat4 view_from_mesh(draw.view_from_mesh);
  const Mat3 view_from_normal(glm::transpose(glm::inverse(DMat3(draw.view_from_mesh))));
  glUniformMatrix4fv(static_cast<GLint>(Uniform::clip_from_mesh), 1, GL_FALSE, &clip_from_mesh[0][0]);
  glUniformMatrix4fv(static_cast<GLint>(Uniform::view_from_mesh), 1, GL_FALSE, &view_from_mesh[0][0]);
  glUniformMatrix3fv(static_cast<GLint>(Uniform::view_from_normal), 1, GL_FALSE, &view_from_normal[0][0]);
}

void draw_elements(const ReadyDraw& ready, GLuint program, const View& view) {
  constexpr std::array modes{GL_POINTS, GL_LINES, GL_TRIANGLES};
  const Mesh& mesh = *ready.draw.mesh;
  glUseProgram(program);
  set_matrices(ready.draw, view);
  glBindVertexArray(ready.vertex_array);
  glDrawElements(modes.at(mesh.corners() - 1), static_cast<GLsizei>(mesh.indices.size()), GL_UNSIGNED_INT,
                 nullptr);
}

bool suits_prepass(const Draw& draw) {
  const State& state = *draw.state;
  return draw.coverage == Coverage::opaque && draw.material.alpha_mode == AlphaMode::opaque &&
         draw.mesh->primitive == Primitive::triangles && !state.alpha_test && !state.stencil &&
         state.clip_planes.empty() && state.depth.test && state.depth.write &&
         state.depth.func == DepthState{}.func;
}

void draw_depths(const ReadyPass& pass, const ImageSettings& image, GLuint program) {
  for (const ReadyDraw& ready : pass.draws) {
    if (!suits_prepass(ready.draw)) throw std::runtime_error("a depth pre-pass would change this picture");
    set_state(ready.draw, pass.viewport, image);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    draw_elements(ready, program, pass.view);
  }
}

// A `depth_program` of 0 draws no pre-pass.
void draw_pass(const ReadyPass& pass, const ImageSettings& image, GLuint depth_program) {
  clear_buffers(pass.clear, pass.viewport, image);
  glViewport(pass.viewport.x, pass.viewport.y, pass.viewport.width, pass.viewport.height);
  if (depth_program != 0) draw_depths(pass, image, depth_program);
  for (const ReadyDraw& ready : pass.draws) {
    set_state(ready.draw, pass.viewport, image);
    if (depth_program != 0) {
      glDepthFunc(GL_EQUAL);
      glDepthMask(GL_FALSE);
    }
    glBindTextures(0, static_cast<GLsizei>(ready.textures.size()), ready.textures.data());
    draw_elements(ready, ready.program, pass.view);
  }
}

}  // namespace

struct Renderer::Prepared {
  Prepared(const Scene& scene, ColorBits bits) : image(scene.image), uploads(image.color_space) {
    for (const Pass& pass : scene.passes) passes.push_back(prepare_pass(pass, image, uploads));
    framebuffer.emplace(image, bits, uses_stencil(passes));
  }

  ImageSettings image;
  Uploads uploads;
  std::vector<ReadyPass> passes;
  std::optional<Framebuffer> framebuffer;
};

Renderer::Renderer(const Scene& scene, ColorBits bits) {
  use_context();
  prepared_ = std::make_unique<Prepared>(scene, bits);
  check_errors();
}

Renderer::~Renderer() = default;

void Renderer::draw(DepthPrepass prepass) const {
  const ImageSettings& image = prepared_->image;
  const GLuint depth_program = prepass == DepthPrepass::on ? prepared_->uploads.program(depth_shaders()) : 0;
  prepared_->framebuffer->begin_frame();
  clear_buffers({image.background, 1.0F, uint8_t{0}}, {0, 0, image.width, image.height}, image);
  for (const ReadyPass& pass : prepared_->passes) draw_pass(pass, image, depth_program);
  prepared_->framebuffer->end_frame();
  check_errors();
}

Image Renderer::picture() const {
  return prepared_->framebuffer->read();
}

Image render(const Scene& scene, ColorBits bits) {
  const Renderer renderer(scene, bits);
  renderer.draw();
  return renderer.picture();
}

}  // namespace rastr::mesa
