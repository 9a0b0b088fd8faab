#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "formats/files/load_context.h"
#include "texture/bitmap.h"

namespace rastr {

// Both count against the texture limit, and throw an Error that names the file.
BitmapPtr load_bitmap(const std::string& path, LoadContext& context);
BitmapPtr decode_bitmap(std::string_view bytes, const std::string& file, LoadContext& context);

// For a model's textures: one that is missing, refused or broken gives a warning and null. Going over the
// texture limit is still an error.
BitmapPtr bitmap_or_warning(const std::function<BitmapPtr()>& load, LoadContext& context);
BitmapPtr load_optional_bitmap(const std::string& referrer, std::string_view name, LoadContext& context);

}  // namespace rastr
