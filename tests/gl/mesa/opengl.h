#pragma once

#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>

#include <functional>
#include <vector>

namespace rastr::mesa {

// Makes the process' one OpenGL 4.5 context current, creating it on first use. llvmpipe takes its thread
// count from worker_count() at that time.
void use_context();

// Throws if an OpenGL call has failed since the last check.
void check_errors();

inline void set_enabled(GLenum capability, bool enabled) {
  (enabled ? glEnable : glDisable)(capability);
}

// Makes OpenGL objects, and deletes them when it goes.
class Names {
 public:
  Names() = default;
  Names(const Names&) = delete;
  Names& operator=(const Names&) = delete;
  ~Names() {
    for (const auto& release : releases_) release();
  }

  GLuint make(void (*generate)(GLsizei, GLuint*), void (*release)(GLsizei, const GLuint*)) {
    GLuint name = 0;
    generate(1, &name);
    releases_.emplace_back([=] { release(1, &name); });
    return name;
  }

  GLuint make_program() {
    const GLuint name = glCreateProgram();
    releases_.emplace_back([=] { glDeleteProgram(name); });
    return name;
  }

 private:
  std::vector<std::function<void()>> releases_;
};

}  // namespace rastr::mesa
