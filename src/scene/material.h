#pragma once

#include <map>
#include <memory>
#include <string>

#include "math/color.h"
#include "texture/texture.h"

namespace rastr {

enum class Shading { unlit, flat, gouraud, phong, pbr };
enum class AlphaMode { opaque, mask, blend };

struct MaterialRecipe;
struct PbrLayers;

using TexturePtr = std::shared_ptr<const Texture>;

// A map multiplies the value of the same name.
struct Material {
  std::string name;  // in its model file
  Shading shading = Shading::phong;
  bool single_sided = false;  // its back faces are culled, unless the object's state sets `cull`
  Color color{1};
  TexturePtr texture;
  bool vertex_colors = true;  // false ignores the mesh's
  Vec2 uv_scale{1};

  AlphaMode alpha_mode = AlphaMode::opaque;
  float alpha_cutoff = 0.5F;
  TexturePtr opacity_map;

  Color specular{0, 0, 0, 1};  // Blinn-Phong only
  TexturePtr specular_map;
  float shininess = 32;

  float roughness = 0.5F;  // pbr only, as is metalness
  TexturePtr roughness_map;
  float metalness = 0;
  TexturePtr metalness_map;
  std::shared_ptr<const PbrLayers> layers;  // pbr only: clear coat, glass and so on. Null when it has none

  Color emissive{0, 0, 0, 1};
  float emissive_strength = 1;
  TexturePtr emissive_map;

  TexturePtr normal_map;  // tangent space: red along +u, green along +v
  float normal_scale = 1;
  TexturePtr bump_map;
  float bump_scale = 0.02F;  // the height of white over black, in units of the texture's width
  TexturePtr occlusion_map;  // dims ambient and environment light
  float occlusion_strength = 1;

  Color second_color{0};                 // the source of the src1 blend factors
  std::map<std::string, Color> targets;  // by target name: a colour to write in place of its source

  // How a model's reader makes it from the model's images, if there are any.
  std::shared_ptr<const MaterialRecipe> recipe;
};

using MaterialPtr = std::shared_ptr<const Material>;

}  // namespace rastr
