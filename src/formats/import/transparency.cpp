#include "formats/import/transparency.h"

#include <array>
#include <map>
#include <utility>

#include "scene/node_tree.h"

namespace rastr::import {
namespace {

// A channel whose values are mostly near 0 or 255 is a mask.
AlphaMode mode_for(const Texture& texture, rastr::Channel channel) {
  if (channel == rastr::Channel::a && !texture.frames[0]->may_have_alpha()) return AlphaMode::opaque;
  const std::vector<Rgba8> sample = texture.frames[0]->sample_pixels();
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

Material settled(Material material) {
  constexpr auto alpha = rastr::Channel::a;
  const TexturePtr opacity =
      material.occlusion_strength == 0 ? std::exchange(material.occlusion_map, nullptr) : nullptr;
  AlphaMode mode = material.texture ? mode_for(*material.texture, alpha) : AlphaMode::opaque;
  if (!opacity) {
    // Alpha that is not a cut-out may hold other data, such as a specular mask, so it is ignored.
    if (mode == AlphaMode::blend) mode = AlphaMode::opaque;
  } else if (!material.texture || opacity->frames != material.texture->frames) {
    Texture map = *opacity;
    map.channel = mode_for(map, alpha) == AlphaMode::opaque ? rastr::Channel::r : alpha;
    if (const AlphaMode own = mode_for(map, map.channel); own != AlphaMode::opaque) {
      mode = own;
      material.opacity_map = std::make_shared<const Texture>(std::move(map));
    }
  }
  if (material.alpha_mode == AlphaMode::opaque) material.alpha_mode = mode;
  return material;
}

}  // namespace

void settle_transparency(Model& model) {
  std::map<MaterialPtr, MaterialPtr> replacements;
  const auto replace = [&](MaterialPtr& material) {
    if (!material || (!material->texture && !material->occlusion_map)) return;
    MaterialPtr& replacement = replacements[material];
    if (!replacement) replacement = std::make_shared<const Material>(settled(*material));
    material = replacement;
  };
  for (Part& part : model.parts) replace(part.material);
  if (replacements.empty()) return;
  auto tree = std::make_shared<NodeTree>(*model.nodes);
  for (NodeMesh& mesh : tree->meshes) replace(mesh.material);
  model.nodes = std::move(tree);
}

}  // namespace rastr::import
