#pragma once

#include <array>
#include <optional>
#include <vector>

#include "render/data/pyramid.h"
#include "scene/pbr_layers.h"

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

struct SampledValue {
  float value = 0;
  std::optional<Sampler> map;
};

struct SampledColor {
  Vec3 color{1};
  std::optional<Sampler> map;
};

// The five terms of Estevez and Kulla's fit to the sheen's shadowing, at roughness 0 and 1.
inline constexpr std::array<float, 5> smooth_sheen_fit{25.3245F, 3.32435F, 0.16801F, -1.27393F, -4.85967F};
inline constexpr std::array<float, 5> rough_sheen_fit{21.5473F, 3.82987F, 0.19823F, -1.97760F, -4.32054F};
inline constexpr float min_sheen_roughness = 0.07F;

// A material's PbrLayers, ready to shade by. A layer that is off has no maps.
struct SurfaceLayers {
  const PbrLayers* given = nullptr;
  SampledValue specular_strength, clearcoat, clearcoat_roughness, clearcoat_normal, sheen_roughness,
      transmission, thickness, iridescence, iridescence_thickness, anisotropy, diffuse_transmission;
  SampledColor specular_tint, sheen, diffuse_transmission_color;
  Sampler plain_uvs;           // gives the anisotropy its direction where no map does
  Vec2 anisotropy_turn{1, 0};  // a cosine and a sine
  Vec3 absorption{0};          // halvings of the light for each world unit of glass
  const Pyramid* sheen_albedo = nullptr;
};

// A material in the working colour space, with its mipmaps built.
struct Surface {
  const Material* material = nullptr;
  Vec4 color{1};
  Vec4 second_color{0};
  Vec3 specular{0};
  Vec3 emissive{0};
  float min_cosine = 0;  // below it a highlight is nothing, and its powers would be slow subnormal numbers
  std::optional<Sampler> color_map, opacity_map, specular_map, roughness_map, metalness_map, emissive_map,
      normal_map, bump_map, occlusion_map;
  std::shared_ptr<const SurfaceLayers> layers;
  std::vector<std::optional<Vec4>> target_colors;  // as in Scene::targets

  bool has_maps = false;
  bool awaits_texels = false;  // a map has none yet, so this is a feedback pass, whose colours are not used
};

}  // namespace rastr
