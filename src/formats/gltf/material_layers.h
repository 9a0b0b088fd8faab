#pragma once

#include <functional>

#include "formats/gltf/textures.h"
#include "scene/pbr_layers.h"

namespace rastr::gltf {

// Gives a textureInfo's texture, which reads `channel` when it stands for one number. Null if there is none.
using TextureOf = std::function<TexturePtr(Value info, Channel channel)>;

// What a material's KHR_materials extensions add to it. `texture_of` is not asked for the maps of a layer
// that is off.
PbrLayers read_layers(Value material, const TextureOf& texture_of);

}  // namespace rastr::gltf
