#include "gl/mesa/framebuffer.h"

#include <algorithm>
#include <stdexcept>

#include "gl/mesa/srgb.h"

namespace rastr::mesa {
namespace {

GLenum depth_format(int bits, bool with_stencil) {
  if (bits == 0) return with_stencil ? GL_DEPTH32F_STENCIL8 : GL_DEPTH_COMPONENT32F;
  if (bits == 24) return GL_DEPTH24_STENCIL8;
  if (bits == 16 && !with_stencil) return GL_DEPTH_COMPONENT16;
  throw std::runtime_error("llvmpipe has no such depth buffer");
}

Rgba8 unpremultiplied(Rgba8 pixel) {
  if (pixel.a == 255) return pixel;
  if (pixel.a == 0) return {0, 0, 0, 0};
  const auto divided = [&](uint8_t code) {
    const float linear = std::min(1.0F, decode_srgb(code / 255.0F) * 255 / pixel.a);
    return static_cast<uint8_t>(std::lround(encode_srgb(linear) * 255));
  };
  return {divided(pixel.r), divided(pixel.g), divided(pixel.b), pixel.a};
}

}  // namespace

Framebuffer::Framebuffer(const ImageSettings& image, bool with_stencil) : image_(image) {
  const Antialias& antialias = image.antialias;
  const bool multisampled = antialias.samples != 1;
  if (multisampled && (antialias.samples != 4 || antialias.pattern != SamplePattern::rotated)) {
    throw std::runtime_error("llvmpipe has 1 sample, or 4 in the rotated pattern");
  }
  const int samples = multisampled ? antialias.samples : 0;
  resolved_ = make_color_target(0);
  drawn_ = multisampled ? make_color_target(samples) : resolved_;
  attach(with_stencil ? GL_DEPTH_STENCIL_ATTACHMENT : GL_DEPTH_ATTACHMENT,
         depth_format(image.depth_bits, with_stencil), samples);
}

void Framebuffer::attach(GLenum attachment, GLenum format, int samples) {
  const GLuint buffer = names_.make(glGenRenderbuffers, glDeleteRenderbuffers);
  glBindRenderbuffer(GL_RENDERBUFFER, buffer);
  glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, image_.width, image_.height);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer);
}

GLuint Framebuffer::make_color_target(int samples) {
  const GLuint framebuffer = names_.make(glGenFramebuffers, glDeleteFramebuffers);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  attach(GL_COLOR_ATTACHMENT0, image_.color_space == ColorSpace::srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8, samples);
  return framebuffer;
}

void Framebuffer::begin_frame() const {
  glBindFramebuffer(GL_FRAMEBUFFER, drawn_);
  glDisable(GL_DITHER);
  set_enabled(GL_SAMPLE_SHADING, image_.antialias.shading == ShadingRate::sample);
  glMinSampleShading(1);
}

void Framebuffer::end_frame() const {
  if (drawn_ != resolved_) {
    glDisable(GL_SCISSOR_TEST);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved_);
    glBlitFramebuffer(0, 0, image_.width, image_.height, 0, 0, image_.width, image_.height,
                      GL_COLOR_BUFFER_BIT, GL_NEAREST);
  }
  glFinish();
}

Image Framebuffer::read() const {
  Image picture(image_.width, image_.height);
  glBindFramebuffer(GL_READ_FRAMEBUFFER, resolved_);
  glReadPixels(0, 0, picture.width, picture.height, GL_RGBA, GL_UNSIGNED_BYTE, picture.pixels.data());
  for (int y = 0; y < picture.height / 2; ++y) {
    std::swap_ranges(picture.row(y), picture.row(y + 1), picture.row(picture.height - 1 - y));
  }
  if (image_.color_space == ColorSpace::srgb) {
    for (Rgba8& pixel : picture.pixels) pixel = unpremultiplied(pixel);
  }
  return picture;
}

}  // namespace rastr::mesa
