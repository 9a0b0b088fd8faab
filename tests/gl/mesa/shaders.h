#pragma once

#include <string>
#include <vector>

#include "gl/mesa/draw_list.h"
#include "scene/image_settings.h"

namespace rastr::mesa {

// The locations that the shaders read.
enum class Attribute { position, normal, uv, color, size };
enum class Uniform { clip_from_mesh, view_from_mesh, view_from_normal };

struct ShaderSource {
  std::string vertex;
  std::string fragment;

  auto operator<=>(const ShaderSource&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

// GLSL that holds just what this draw needs, with all but its matrices as constants. It lights in view space.
ShaderSource write_shaders(const Draw& draw, const std::vector<Light>& lights, const View& view,
                           const ImageSettings& image);

}  // namespace rastr::mesa
