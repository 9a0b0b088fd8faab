#include "formats/files/bitmaps.h"

#include "formats/files/asset_cache.h"
#include "formats/files/references.h"
#include "image/decode.h"
#include "platform/error.h"

namespace rastr {

BitmapPtr decode_bitmap(std::string_view bytes, const std::string& file, LoadContext& context) {
  try {
    auto bitmap = std::make_shared<const Bitmap>(decode_image(bytes, context.limits.texture_pixels));
    context.texture_pixels += bitmap->pixel_count();
    context.limits.texture_pixels.check(context.texture_pixels);
    return bitmap;
  } catch (const Error& error) {
    throw error.in_file(file);
  }
}

BitmapPtr load_bitmap(const std::string& path, LoadContext& context) {
  if (const auto known = context.bitmaps.find(path); known != context.bitmaps.end()) return known->second;
  const auto load = [&](LoadContext& user) {
    const FileBytes bytes = read_file(path, user);
    auto bitmap = decode_bitmap(bytes.view(), path, user);
    bytes.check_intact();
    return bitmap;
  };
  try {
    auto bitmap = context.cache != nullptr ? context.cache->bitmap(path, context, load) : load(context);
    context.bitmaps.emplace(path, bitmap);
    return bitmap;
  } catch (const Error& error) {
    throw error.in_file(path);
  }
}

BitmapPtr bitmap_or_warning(const std::function<BitmapPtr()>& load, LoadContext& context) {
  try {
    return load();
  } catch (const Error& error) {
    if (context.limits.texture_pixels.explains(error.cause())) throw;
    record(context.warnings, std::string(error.what()) + "; drawn without this texture");
    return nullptr;
  }
}

BitmapPtr load_optional_bitmap(const std::string& referrer, std::string_view name, LoadContext& context) {
  const auto load = [&] {
    const std::optional<std::string> path = find_texture(referrer, name, context);
    if (!path) throw Error({.file = referrer}, "the texture \"" + std::string(name) + "\" is missing");
    return load_bitmap(*path, context);
  };
  return bitmap_or_warning(load, context);
}

}  // namespace rastr
