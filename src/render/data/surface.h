#pragma once

#include <array>
#include <optional>
#include <vector>

#include "scene/material.h"

namespace rastr {

// A texture as one of a material's maps, at the scene's time.
struct Sampler {
  const Texture* texture = nullptr;
  std::array<const Mipmaps*, 2> frames{};  // the second is null unless the time falls between two
  float later_share = 0;
  bool premultiplied = false;
  Vec4 border_color{0};
  std::array<Vec4, 2> colors{};  // a procedural's
  Mat4 transform{1};             // with the material's uv_scale

  // Whether the third coordinate matters.
  bool is_solid() const { return frames[0] == nullptr || frames[0]->depth[0] > 1; }
};

// A material in the working colour space, with its mipmaps built.
struct Surface {
  const Material* material = nullptr;
  Vec4 color{1};
  Vec4 second_color{0};
  Vec3 specular{0};
  Vec3 emissive{0};
  float least_cosine = 0;  // below it a highlight is nothing, and its powers would be slow subnormal numbers
  std::optional<Sampler> color_map, opacity_map, specular_map, roughness_map, metalness_map, emissive_map,
      normal_map, bump_map, occlusion_map;
  std::vector<std::optional<Vec4>> target_colors;  // as in Scene::targets

  bool has_maps = false;
  bool maps_by_position =
      false;  // some map's coordinates, or its tangent frame, need the position's derivatives
};

}  // namespace rastr
