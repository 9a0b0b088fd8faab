#include "gl/mesa/uploads.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <stdexcept>

#include "gl/mesa/srgb.h"

namespace rastr::mesa {
namespace {

Vec4 homogeneous_position(const Mesh& mesh, size_t vertex) {
  return {mesh.positions[vertex], mesh.w.empty() ? 1 : mesh.w[vertex]};
}

// Each triangle gets its own three vertices, with its front side's normal.
Mesh with_face_normals(const Mesh& mesh, FrontFace front) {
  Mesh flat;
  const auto spread = [&](const auto& from, auto& to) {
    if (from.empty()) return;
    for (const uint32_t index : mesh.indices) to.push_back(from[index]);
  };
  spread(mesh.positions, flat.positions);
  spread(mesh.w, flat.w);
  spread(mesh.tangents, flat.tangents);
  spread(mesh.uvs, flat.uvs);
  spread(mesh.colors, flat.colors);
  for (uint32_t i = 0; i < mesh.indices.size(); i += 3) {
    const Vec4 a = homogeneous_position(flat, i);
    const Vec4 b = homogeneous_position(flat, i + 1);
    const Vec4 c = homogeneous_position(flat, i + 2);
    const Vec3 normal = a.w * glm::cross(Vec3(b), Vec3(c)) + b.w * glm::cross(Vec3(c), Vec3(a)) +
                        c.w * glm::cross(Vec3(a), Vec3(b));
    flat.normals.insert(flat.normals.end(), 3, glm::normalize(front == FrontFace::ccw ? normal : -normal));
    flat.indices.insert(flat.indices.end(), {i, i + 1, i + 2});
  }
  return flat;
}

void sort_far_to_near(Mesh& mesh, const DMat4& view_from_mesh) {
  const size_t corners = mesh.corners();
  std::vector<double> view_z(mesh.primitive_count());
  for (size_t i = 0; i < mesh.indices.size(); ++i) {
    view_z[i / corners] += (view_from_mesh * DVec4(homogeneous_position(mesh, mesh.indices[i]))).z;
  }
  std::vector<size_t> order(view_z.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](size_t a, size_t b) { return view_z[a] < view_z[b]; });
  const Buffer<uint32_t> listed = mesh.indices;
  for (size_t i = 0; i < listed.size(); ++i)
    mesh.indices[i] = listed[order[i / corners] * corners + i % corners];
}

void set_sampling(const Texture& texture, ColorSpace space) {
  // In the order of Filter and of Wrap.
  constexpr std::array minified{GL_NEAREST,
                                GL_LINEAR,
                                GL_NEAREST_MIPMAP_NEAREST,
                                GL_LINEAR_MIPMAP_NEAREST,
                                GL_LINEAR_MIPMAP_LINEAR,
                                GL_LINEAR_MIPMAP_LINEAR};
  constexpr std::array wraps{GL_REPEAT, GL_MIRRORED_REPEAT, GL_CLAMP_TO_EDGE, GL_CLAMP_TO_BORDER};
  const bool nearest = texture.filter == Filter::nearest || texture.filter == Filter::nearest_mipmap;
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, nearest ? GL_NEAREST : GL_LINEAR);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, minified.at(static_cast<size_t>(texture.filter)));
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wraps.at(static_cast<size_t>(texture.wrap_u)));
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, wraps.at(static_cast<size_t>(texture.wrap_v)));
  glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_LOD_BIAS, texture.lod_bias);
  const Vec4 border = decoded(texture.border_color, space);
  glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, &border[0]);
  if (texture.filter == Filter::anisotropic) {
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY, texture.max_anisotropy);
  }
}

void attach_shader(GLuint program, GLenum stage, const std::string& source) {
  const GLuint shader = glCreateShader(stage);
  const char* text = source.c_str();
  glShaderSource(shader, 1, &text, nullptr);
  glCompileShader(shader);
  GLint compiled = GL_FALSE;
  glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
  std::array<char, 2048> log{};
  glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
  glAttachShader(program, shader);
  glDeleteShader(shader);
  if (compiled == GL_FALSE) throw std::runtime_error(log.data() + source);
}

}  // namespace

template <class T>
void Uploads::upload(GLenum target, const Buffer<T>& values) {
  glBindBuffer(target, names_.make(glGenBuffers, glDeleteBuffers));
  glBufferData(target, static_cast<GLsizeiptr>(values.size() * sizeof(T)), values.data(), GL_STATIC_DRAW);
}

template <class T>
void Uploads::upload(Attribute attribute, const Buffer<T>& values) {
  if (values.empty()) return;
  upload(GL_ARRAY_BUFFER, values);
  constexpr GLint floats =
      sizeof(T) / sizeof(GLfloat);  // NOLINT(bugprone-sizeof-expression): T may be one float
  glVertexAttribPointer(static_cast<GLuint>(attribute), floats, GL_FLOAT, GL_FALSE, 0, nullptr);
  glEnableVertexAttribArray(static_cast<GLuint>(attribute));
}

GLuint Uploads::upload(const Mesh& mesh) {
  const GLuint array = names_.make(glGenVertexArrays, glDeleteVertexArrays);
  glBindVertexArray(array);
  upload(GL_ELEMENT_ARRAY_BUFFER, mesh.indices);
  if (mesh.w.empty()) {
    upload(Attribute::position, mesh.positions);
  } else {
    Buffer<Vec4> positions;
    for (size_t i = 0; i < mesh.positions.size(); ++i) positions.push_back(homogeneous_position(mesh, i));
    upload(Attribute::position, positions);
  }
  upload(Attribute::normal, mesh.normals);
  upload(Attribute::tangent, mesh.tangents);
  upload(Attribute::uv, mesh.uvs);
  upload(Attribute::size, mesh.sizes);
  Buffer<Color> colors = mesh.colors;
  for (Color& color : colors) color = decoded(color, mesh.colors_are_linear ? ColorSpace::raw : space_);
  upload(Attribute::color, colors);
  return array;
}

GLuint Uploads::vertex_array(const Draw& draw) {
  const bool flat = draw.material.shading == Shading::flat && draw.mesh->primitive == Primitive::triangles;
  const auto vertices = [&] {
    return flat ? with_face_normals(*draw.mesh, draw.state->front_face) : *draw.mesh;
  };
  if (draw.coverage == Coverage::transparent) {
    Mesh sorted = vertices();
    sort_far_to_near(sorted, draw.view_from_mesh);
    return upload(sorted);
  }
  GLuint& array = vertex_arrays_[{draw.mesh, flat, draw.state->front_face}];
  if (array == 0) array = upload(vertices());
  return array;
}

GLuint Uploads::texture(const Texture& texture, MapUnit unit) {
  const ColorSpace space = unit == MapUnit::color ? space_ : ColorSpace::raw;
  GLuint& name = textures_[{&texture, space}];
  if (name != 0) return name;
  if (texture.frames.size() != 1 || texture.frames[0]->slices().size() != 1 ||
      texture.mapping != Mapping::uv || texture.transform != DMat4(1)) {
    throw std::runtime_error("the Mesa driver takes only plain images as textures");
  }
  name = names_.make(glGenTextures, glDeleteTextures);
  glBindTexture(GL_TEXTURE_2D, name);
  const Image& image = texture.frames[0]->slices()[0];
  glTexImage2D(GL_TEXTURE_2D, 0, space == ColorSpace::srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8, image.width,
               image.height, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
  for (int y = 0; y < image.height; ++y) {
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, image.height - 1 - y, image.width, 1, GL_RGBA, GL_UNSIGNED_BYTE,
                    image.row(y));
  }
  glGenerateMipmap(GL_TEXTURE_2D);
  set_sampling(texture, space);
  return name;
}

GLuint Uploads::program(const ShaderSource& source) {
  GLuint& name = programs_[source];
  if (name != 0) return name;
  name = names_.make_program();
  attach_shader(name, GL_VERTEX_SHADER, source.vertex);
  attach_shader(name, GL_FRAGMENT_SHADER, source.fragment);
  glLinkProgram(name);
  return name;
}

}  // namespace rastr::mesa
