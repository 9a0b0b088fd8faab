#pragma once

#include <array>
#include <string>
#include <vector>

#include "gl/mesa/draw_list.h"
#include "scene/image_settings.h"

namespace rastr::mesa {

// The locations that the shaders read.
enum class Attribute { position, normal, uv, color, size, tangent };
enum class Uniform { clip_from_mesh, view_from_mesh, view_from_normal };

// A material's maps, each at the number of the texture unit that the shaders read it from. The metalness map
// is null where it shares the roughness map's texels, as glTF's does, so that one fetch serves both.
enum class MapUnit { color, normal, roughness, metalness };
using BoundMaps = std::array<const Texture*, 4>;
BoundMaps maps_of(const Material& material);

struct ShaderSource {
  std::string vertex;
  std::string fragment;

  auto operator<=>(const ShaderSource&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

// GLSL that holds just what this draw needs, with all but its matrices as constants. It lights in view space.
ShaderSource write_shaders(const Draw& draw, const std::vector<Light>& lights, const View& view,
                           const ImageSettings& image);

// GLSL that only places the vertices, at the depths that write_shaders() gives them.
ShaderSource depth_shaders();

}  // namespace rastr::mesa
