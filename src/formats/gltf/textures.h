#pragma once

#include <map>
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
  Texture texture;  // with no frame yet. Its uv_set is the n of TEXCOORD_n
};

// Reads a textureInfo. Empty when it is absent, or its texture has no image of a kind that can be read.
std::optional<TextureUse> texture_use(Value info);

// Opens each image once, though exporters list one file many times.
class TextureImages {
 public:
  TextureImages(Storage& storage, const std::string& path, LoadContext context)
      : storage_(storage), path_(path), context_(context) {}

  // For an item of /textures. An image that is missing or broken gives a warning, and then the texture's next
  // image, or else null.
  BitmapPtr open(Value texture);

 private:
  // Null if the first does not open. The others become its fallbacks, in case its pixels prove damaged.
  BitmapPtr open_first(std::span<const Value> images);

  Storage& storage_;
  const std::string& path_;
  LoadContext context_;
  // By the first image's URI and buffer view, and the number of images.
  std::map<std::tuple<std::string_view, int, size_t>, BitmapPtr> by_image_;
  std::map<int, BitmapPtr> by_texture_;  // spares comparing a URI, which may hold a whole image
};

}  // namespace rastr::gltf
