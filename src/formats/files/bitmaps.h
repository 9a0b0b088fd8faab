#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "formats/files/load_context.h"
#include "texture/bitmap.h"

namespace rastr {

// Both count against the texture limit, and throw an Error that names the file. While a model is read, the
// context's TextureBudget decides the size.
BitmapPtr load_bitmap(const std::string& path, LoadContext& context);
BitmapPtr decode_bitmap(std::string_view bytes, const std::string& file, LoadContext& context);

// For a model's textures: one that is missing, refused or broken gives a warning and null. The texture
// limit's Error is passed on, for read_within_texture_limit to catch.
BitmapPtr bitmap_or_warning(const std::function<BitmapPtr()>& load, LoadContext& context);
BitmapPtr load_optional_bitmap(const std::string& referrer, std::string_view name, LoadContext& context);

}  // namespace rastr
