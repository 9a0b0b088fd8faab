#include "formats/files/bitmaps.h"

#include "formats/files/asset_cache.h"
#include "formats/files/references.h"
#include "formats/files/texture_budget.h"
#include "image/decode.h"
#include "platform/error.h"
#include "texture/deferred_bitmaps.h"

namespace rastr {
namespace {

// Stands in for a texture that a survey only measures.
BitmapPtr placeholder_bitmap() {
  return std::make_shared<const Bitmap>(Image(1, 1, {255, 255, 255, 255}));
}

// How often to halve a model's texture. Empty when it is not to be decoded yet.
std::optional<int> halvings_for(const ImageInfo& image, const std::string& path, LoadContext& context) {
  context.limits.image_pixels.check(image.pixels_after(0));  // reducing takes time for each of them
  return context.texture_budget->admit(path, image);
}

// `file` holds `bytes`, if they are a file of their own.
BitmapPtr decode_or_defer(std::string_view bytes, const FileBytes* file, int halvings, LoadContext& context) {
  const Limit& limit = context.limits.texture_pixels;
  const ImageInfo image = read_image_info(bytes);
  if (context.deferred != nullptr &&
      DeferredBitmaps::is_worth_deferring(image.width >> halvings, image.height >> halvings))
    return context.deferred->add(
        EncodedImage(file != nullptr ? *file : FileBytes::holding(bytes), halvings, limit));
  const auto decode = [&] {
    return std::make_shared<const Bitmap>(decode_reduced_image(bytes, halvings, limit), image.linear);
  };
  const bool may_be_read_again = context.texture_budget != nullptr && halvings == 0;
  return may_be_read_again ? context.texture_budget->decode_once(bytes, image, decode) : decode();
}

BitmapPtr counted_texture(BitmapPtr bitmap, LoadContext& context) {
  context.texture_pixels += bitmap->pixel_count();
  context.limits.texture_pixels.check(context.texture_pixels);
  return bitmap;
}

BitmapPtr load_halved(const std::string& path, int halvings, const std::optional<FileBytes>& at_hand,
                      LoadContext& context) {
  const std::string key = halvings == 0 ? path : path + '\0' + std::to_string(halvings);
  if (const auto known = context.bitmaps.find(key); known != context.bitmaps.end()) return known->second;
  const auto load = [&](LoadContext& user) {
    const FileBytes bytes = at_hand && &user == &context ? *at_hand : read_file(path, user);
    BitmapPtr bitmap = counted_texture(decode_or_defer(bytes.view(), &bytes, halvings, user), user);
    bytes.check_intact();
    return bitmap;
  };
  BitmapPtr bitmap = context.cache != nullptr ? context.cache->bitmap(key, context, load) : load(context);
  context.bitmaps.emplace(key, bitmap);
  return bitmap;
}

}  // namespace

BitmapPtr decode_bitmap(std::string_view bytes, const std::string& file, LoadContext& context) {
  try {
    const std::optional<int> halvings =
        context.texture_budget != nullptr ? halvings_for(read_image_info(bytes), "", context) : 0;
    if (!halvings) return placeholder_bitmap();
    return counted_texture(decode_or_defer(bytes, nullptr, *halvings, context), context);
  } catch (const Error& error) {
    throw error.in_file(file);
  }
}

BitmapPtr load_bitmap(const std::string& path, LoadContext& context) {
  try {
    if (context.texture_budget == nullptr || context.bitmaps.contains(path))
      return load_halved(path, 0, std::nullopt, context);
    // Materials name one file many times, and in an archive each reading of it counts as decompression.
    std::optional<FileBytes> bytes;
    std::optional<ImageInfo> image = context.texture_budget->measured(path);
    if (!image) image = read_image_info(bytes.emplace(read_file(path, context)).view());
    const std::optional<int> halvings = halvings_for(*image, path, context);
    return halvings ? load_halved(path, *halvings, bytes, context) : placeholder_bitmap();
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
