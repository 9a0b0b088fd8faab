#include "formats/import/import.h"

#include <utility>

#include "formats/model/material_recipe.h"

namespace rastr::import {
namespace {

// A channel whose values are mostly near 0 or 255 is a mask.
AlphaMode mode_for(const Texture& texture, rastr::Channel channel, RecipeImages& images) {
  if (channel == rastr::Channel::a && !texture.frames[0]->may_have_alpha()) return AlphaMode::opaque;
  const std::vector<Rgba8>& sample = images.sample(*texture.frames[0]);
  const size_t count = sample.size();
  size_t opaque = 0;
  size_t clear = 0;
  for (const Rgba8 texel : sample) {
    const uint8_t value = channel == rastr::Channel::a ? texel.a : texel.r;
    opaque += value >= 250 ? 1 : 0;
    clear += value <= 5 ? 1 : 0;
  }
  // Nobody means a surface to vanish: such a map is inverted, or the channel is unused.
  if (opaque == count || clear == count) return AlphaMode::opaque;
  return opaque > 0 && (opaque + clear) * 4 >= count * 3 ? AlphaMode::mask : AlphaMode::blend;
}

Material settled(Material material, RecipeImages& images) {
  constexpr auto alpha = rastr::Channel::a;
  const TexturePtr opacity =
      material.occlusion_strength == 0 ? std::exchange(material.occlusion_map, nullptr) : nullptr;
  AlphaMode mode = material.texture ? mode_for(*material.texture, alpha, images) : AlphaMode::opaque;
  if (!opacity) {
    // Alpha that is not a cut-out may hold other data, such as a specular mask, so it is ignored.
    if (mode == AlphaMode::blend) mode = AlphaMode::opaque;
  } else if (!material.texture || opacity->frames != material.texture->frames) {
    Texture map = *opacity;
    map.channel = mode_for(map, alpha, images) == AlphaMode::opaque ? rastr::Channel::r : alpha;
    if (const AlphaMode own = mode_for(map, map.channel, images); own != AlphaMode::opaque) {
      mode = own;
      material.opacity_map = std::make_shared<const Texture>(std::move(map));
    }
  }
  if (material.alpha_mode == AlphaMode::opaque) material.alpha_mode = mode;
  return material;
}

}  // namespace

void settle_transparency(Model& model, LoadContext context) {
  replace_materials(model, [&](const MaterialPtr& material) {
    if (!material->recipe) return material;
    return material_from({[gltf = material->recipe](RecipeImages& images) {
                           return settled(gltf->make(images).value(), images);
                         }},
                         context);
  });
}

}  // namespace rastr::import
