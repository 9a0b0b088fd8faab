#include "formats/files/images.h"

#include "formats/files/asset_cache.h"
#include "formats/files/references.h"

namespace rastr {
namespace {

BitmapPtr handle_for(const FileBytes& bytes, const Place& place, const Limits& limits) {
  try {
    return std::make_shared<const Bitmap>(EncodedImage(bytes, 0, limits.texture_pixels));
  } catch (const Error& error) {
    throw error.at(place);
  }
}

// Mapped files count as memory. Bringing their pages in again takes a little time, so the first few stay.
void release_pages_of_last(const std::vector<ImageUse>& images) {
  constexpr size_t max_resident_bytes = size_t{12} << 20;
  constexpr size_t max_resident_files = 64;
  const auto bytes_of = [](const ImageUse& image) {
    return image.bitmap->file() ? image.bitmap->file()->file().view() : std::string_view();
  };
  size_t bytes = images.size() > max_resident_files ? SIZE_MAX : 0;
  for (size_t i = 0; i < images.size() && bytes <= max_resident_bytes; ++i)
    bytes += bytes_of(images[i]).size();
  if (bytes > max_resident_bytes && images.back().bitmap->is_pageable())
    release_any_file_pages(bytes_of(images.back()));
}

}  // namespace

ImageUse open_image_file(const std::string& path, LoadContext context) {
  const auto open = [&](LoadContext user) {
    const BitmapPtr bitmap = handle_for(read_file(path, user), {path}, user.limits);
    return AssetCache::Loaded{bitmap, bitmap->pixel_count() * bytes_per_texture_pixel};
  };
  return {load_cached<Bitmap>("image " + path, context, open), {path}};
}

ImageUse open_embedded_image(std::string_view bytes, const Place& place, LoadContext context) {
  return {handle_for(FileBytes::holding(bytes), place, context.limits), place};
}

ImageUse open_texture_file(const std::string& referrer, std::string_view name, LoadContext context) {
  const std::optional<std::string> path = find_texture(referrer, name, context);
  if (!path) throw Error({.file = referrer}, "the texture \"" + std::string(name) + "\" is missing");
  return open_image_file(*path, context);
}

BitmapPtr use_image(const std::function<ImageUse()>& open, LoadContext context) {
  ImageUse image;
  try {
    image = open();
    context.limits.image_pixels.check(image.bitmap->pixel_count());  // reducing takes time for each of them
  } catch (const Error& error) {
    warn_of_lost_image(image.bitmap ? error.at(image.place) : error, false, context.log);
    return nullptr;
  }
  context.log.images.push_back(image);
  release_pages_of_last(context.log.images);
  return image.bitmap;
}

BitmapPtr use_texture_file(const std::string& referrer, std::string_view name, LoadContext context) {
  return use_image([&] { return open_texture_file(referrer, name, context); }, context);
}

void warn_of_lost_image(const Error& error, bool has_fallback, LoadLog& log) {
  record(log.warnings, error.what() + std::string(has_fallback ? "; trying the texture's other image"
                                                               : "; drawn without this texture"));
}

}  // namespace rastr
