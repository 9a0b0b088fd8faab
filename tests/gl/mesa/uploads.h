#pragma once

#include <map>
#include <tuple>

#include "gl/mesa/draw_list.h"
#include "gl/mesa/opengl.h"
#include "gl/mesa/shaders.h"

namespace rastr::mesa {

// Puts meshes, textures and shaders into OpenGL, each once.
class Uploads {
 public:
  explicit Uploads(ColorSpace space) : space_(space) {}

  GLuint vertex_array(const Draw& draw);
  GLuint texture(const Texture& texture, MapUnit unit);
  GLuint program(const ShaderSource& source);

 private:
  template <class T>
  void upload(GLenum target, const Buffer<T>& values);
  template <class T>
  void upload(Attribute attribute, const Buffer<T>& values);
  GLuint upload(const Mesh& mesh);

  ColorSpace space_;
  Names names_;
  std::map<std::tuple<const Mesh*, bool, FrontFace>, GLuint> vertex_arrays_;  // the bool: shaded flat
  std::map<std::pair<const Texture*, ColorSpace>, GLuint> textures_;
  std::map<ShaderSource, GLuint> programs_;
};

}  // namespace rastr::mesa
