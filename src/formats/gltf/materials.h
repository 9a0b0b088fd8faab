#pragma once

#include <array>
#include <functional>
#include <map>
#include <set>
#include <string>

#include "formats/files/load_context.h"
#include "formats/gltf/json.h"
#include "formats/gltf/storage.h"
#include "formats/gltf/textures.h"
#include "scene/material.h"
#include "scene/pbr_layers.h"

namespace rastr::gltf {

struct Surface {
  MaterialPtr material;
  std::array<int, 2> uv_sets{0, 1};  // the TEXCOORD_n that it wants as a mesh's first and second
  bool uses_tangents = false;
};

// Reads the materials with these indices, which are in range, and only the images that they use.
std::map<int, Surface> read_materials(Value root, const std::set<int>& wanted, Storage& storage,
                                      const std::string& path, LoadContext context);

// Gives a textureInfo's texture, which reads `channel` when it stands for one number. Null if there is none.
using TextureOf = std::function<TexturePtr(Value info, Channel channel)>;

// What a material's KHR_materials extensions add to it. `texture_of` is not asked for the maps of a layer
// that is off.
PbrLayers read_layers(Value material, const TextureOf& texture_of);

}  // namespace rastr::gltf
