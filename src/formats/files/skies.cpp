#include "formats/files/skies.h"

#include "formats/files/asset_cache.h"
#include "formats/files/references.h"
#include "image/decode.h"
#include "platform/error.h"

namespace rastr {

std::shared_ptr<const Sky> load_sky(const std::string& path, LoadContext context) {
  const auto load = [&](LoadContext user) {
    const FileBytes bytes = read_file(path, user);
    Raster<Vec3> image = decode_hdr_image(bytes.view(), user.limits);
    bytes.check_intact();
    if (image.width < image.height || image.width > 3 * image.height) {
      warn(user, path,
           "a sky should be an equirectangular image, twice as wide as it is high; this one is " +
               std::to_string(image.width) + "x" + std::to_string(image.height));
    }
    auto sky = std::make_shared<const Sky>(std::move(image));
    // The image and its prefiltered copies.
    return AssetCache::Loaded{sky, sky->image().pixels.size() * (2 * sizeof(Vec3) + bytes_per_texture_pixel)};
  };
  try {
    return load_cached<Sky>("sky " + path, context, load);
  } catch (const Error& error) {
    throw error.in_file(path);
  }
}

}  // namespace rastr
