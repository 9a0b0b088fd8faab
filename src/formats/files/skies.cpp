#include "formats/files/skies.h"

#include "formats/files/asset_cache.h"
#include "formats/files/references.h"
#include "image/hdr.h"
#include "platform/error.h"

namespace rastr {

std::shared_ptr<const Sky> load_sky(const std::string& path, LoadContext& context) {
  const auto load = [&](LoadContext& user) {
    const FileBytes bytes = read_file(path, user);
    Raster<Vec3> image = decode_hdr_image(bytes.view(), user.limits);
    bytes.check_intact();
    if (image.width < image.height || image.width > 3 * image.height) {
      warn(user, path,
           "a sky should be an equirectangular image, twice as wide as it is high; this one is " +
               std::to_string(image.width) + "x" + std::to_string(image.height));
    }
    auto sky = std::make_shared<const Sky>(std::move(image));
    user.texture_pixels += sky->image().pixels.size();
    user.limits.texture_pixels.check(user.texture_pixels);
    return sky;
  };
  try {
    return context.cache != nullptr ? context.cache->sky(path, context, load) : load(context);
  } catch (const Error& error) {
    throw error.in_file(path);
  }
}

}  // namespace rastr
