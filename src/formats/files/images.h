#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "formats/files/load_context.h"

// Opening an image reads its header and gives a handle. Its pixels are decoded when a model or a scene is
// prepared.

namespace rastr {

// Both throw an Error with the image's place.
ImageUse open_image_file(const std::string& path, LoadContext context);
ImageUse open_embedded_image(std::string_view bytes, const Place& place, LoadContext context);
// The same for the file that a model calls `name`.
ImageUse open_texture_file(const std::string& referrer, std::string_view name, LoadContext context);

// Logs the image that `open` gives as one of the model's. If that throws, it warns and returns null.
BitmapPtr use_image(const std::function<ImageUse()>& open, LoadContext context);
BitmapPtr use_texture_file(const std::string& referrer, std::string_view name, LoadContext context);

void warn_of_lost_image(const Error& error, bool has_fallback, LoadLog& log);

}  // namespace rastr
