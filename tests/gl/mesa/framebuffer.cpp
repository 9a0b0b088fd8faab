#include "gl/mesa/framebuffer.h"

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

GLenum color_format(ColorSpace space, ColorBits bits) {
  if (bits == ColorBits::sixteen) return GL_RGBA16;
  return space == ColorSpace::srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8;
}

Color straight_srgb(Vec4 premultiplied) {
  if (premultiplied.a == 0) return Color(0);
  const Vec3 linear = glm::min(Vec3(premultiplied) / premultiplied.a, 1.0F);
  return {encode_srgb(linear.r), encode_srgb(linear.g), encode_srgb(linear.b), premultiplied.a};
}

}  // namespace

Framebuffer::Framebuffer(const ImageSettings& image, ColorBits bits, bool with_stencil)
    : image_(image), color_format_(color_format(image.color_space, bits)) {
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
  attach(GL_COLOR_ATTACHMENT0, color_format_, samples);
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
  std::vector<Vec4> row(picture.width);
  glBindFramebuffer(GL_READ_FRAMEBUFFER, resolved_);
  for (int y = 0; y < picture.height; ++y) {
    glReadPixels(0, picture.height - 1 - y, picture.width, 1, GL_RGBA, GL_FLOAT, row.data());
    for (int x = 0; x < picture.width; ++x) {
      Color color = row[x];
      if (color_format_ == GL_SRGB8_ALPHA8) color = decoded(color, ColorSpace::srgb);
      if (image_.color_space == ColorSpace::srgb) color = straight_srgb(color);
      const glm::vec<4, uint8_t> bytes(glm::round(color * 255.0F));
      picture.at(x, y) = {bytes.r, bytes.g, bytes.b, bytes.a};
    }
  }
  return picture;
}

}  // namespace rastr::mesa
