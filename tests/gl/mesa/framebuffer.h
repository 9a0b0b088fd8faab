#pragma once

#include "gl/mesa/opengl.h"
#include "gl/mesa/renderer.h"
#include "scene/image_settings.h"

namespace rastr::mesa {

class Framebuffer {
 public:
  Framebuffer(const ImageSettings& image, ColorBits bits, bool with_stencil);

  void begin_frame() const;
  // Resolves the samples, and waits for llvmpipe's threads.
  void end_frame() const;
  // Top row first, with straight alpha.
  Image read() const;

 private:
  void attach(GLenum attachment, GLenum format, int samples);
  GLuint make_color_target(int samples);

  ImageSettings image_;
  GLenum color_format_;
  Names names_;
  GLuint resolved_;
  GLuint drawn_;  // the same, with one sample
};

}  // namespace rastr::mesa
