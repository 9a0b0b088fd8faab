#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "formats/files/load_context.h"
#include "formats/gltf/json.h"
#include "formats/gltf/storage.h"
#include "texture/bitmap.h"
#include "texture/texture.h"

namespace rastr::gltf {

// A material's use of a texture.
struct TextureUse {
  Value source;     // the item of /textures
  int uv_set;       // the n of TEXCOORD_n
  Texture texture;  // the sampler and the transform, with no frame yet
};

// Reads a textureInfo. Empty when it is absent, or its texture has no image of a kind that can be read.
std::optional<TextureUse> texture_use(Value info);

// Decodes the images of these items of /textures in parallel, and returns them by the texture's index. An
// image that is missing or broken gives a warning, and then the texture's next image, or else null.
std::map<int, BitmapPtr> decode_textures(const std::vector<Value>& textures, Storage& storage,
                                         const std::string& path, LoadContext& context);

}  // namespace rastr::gltf
