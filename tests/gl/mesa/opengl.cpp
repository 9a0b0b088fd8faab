#include "gl/mesa/opengl.h"

#include <array>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "gl/mesa/renderer.h"
#include "platform/parallel.h"

namespace rastr::mesa {
namespace {

OSMesaContext create_context() {
  setenv("GALLIUM_DRIVER", "llvmpipe", 1);
  setenv("LP_NUM_THREADS", std::to_string(worker_count()).c_str(), 1);
  // Keeps thousands of throwaway shaders out of the user's home folder.
  setenv("MESA_SHADER_CACHE_DISABLE", "true", 0);

  const std::array attributes{OSMESA_PROFILE,
                              OSMESA_CORE_PROFILE,
                              OSMESA_CONTEXT_MAJOR_VERSION,
                              4,
                              OSMESA_CONTEXT_MINOR_VERSION,
                              5,
                              0};
  OSMesaContext context = OSMesaCreateContextAttribs(attributes.data(), nullptr);
  // All drawing goes to framebuffer objects, so one pixel will do for the window.
  static GLuint window = 0;
  if (context == nullptr || OSMesaMakeCurrent(context, &window, GL_UNSIGNED_BYTE, 1, 1) == GL_FALSE) {
    throw std::runtime_error("OSMesa gives no OpenGL 4.5 context");
  }
  return context;
}

std::string gl_string(GLenum name) {
  return reinterpret_cast<const char*>(glGetString(name));
}

}  // namespace

void use_context() {
  [[maybe_unused]] static OSMesaContext context = create_context();
}

void check_errors() {
  if (const GLenum error = glGetError(); error != GL_NO_ERROR) {
    throw std::runtime_error("OpenGL error " + std::to_string(error));
  }
}

std::string driver_name() {
  use_context();
  const std::string version = gl_string(GL_VERSION);
  return version.substr(version.find("Mesa")) + ", " + gl_string(GL_RENDERER);
}

}  // namespace rastr::mesa
