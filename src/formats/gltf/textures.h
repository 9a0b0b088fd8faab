#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "formats/files/load_context.h"
#include "formats/gltf/document.h"
#include "formats/gltf/storage.h"
#include "texture/bitmap.h"
#include "texture/texture.h"

namespace rastr::gltf {

// A material's use of a texture.
struct TextureUse {
  int image;
  int uv_set;       // the n of TEXCOORD_n
  Texture texture;  // the sampler and the transform, with no frame yet
};

// Empty when the index is negative, or the texture has no image of a kind that can be read.
std::optional<TextureUse> texture_use(const tinygltf::Model& model, int index, int uv_set,
                                      const Extension& transform);

// Decodes the images in parallel. One that is missing or broken gives a warning and null.
std::map<int, BitmapPtr> decode_images(const Document& document, const std::set<int>& wanted,
                                       Storage& storage, const std::string& path, LoadContext& context);

}  // namespace rastr::gltf
