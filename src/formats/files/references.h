#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "formats/files/load_context.h"
#include "platform/file_bytes.h"
#include "texture/bitmap.h"

namespace rastr {

// Finds the regular file that `referrer` calls `name`, forgiving backslashes, quotes, the wrong letter case
// and an author's absolute path. Empty when there is none. Throws for a URL, a device or pipe, or a file
// outside context.root.
std::optional<std::string> find_reference(const std::string& referrer, std::string_view name,
                                          LoadContext& context);

// Whether a path leads into the folder `root`, once all symbolic links are followed.
bool is_inside(std::string path, const std::string& root);

// Reads a file and records it in the context.
FileBytes read_file(const std::string& path, LoadContext& context);

// Both count against the texture limit, and throw an Error that names the file.
std::shared_ptr<const Bitmap> load_bitmap(const std::string& path, LoadContext& context);
std::shared_ptr<const Bitmap> decode_bitmap(std::string_view bytes, const std::string& file,
                                            LoadContext& context);

// For a model's textures: one that is missing, refused or broken gives a warning and null. Going over the
// texture limit is still an error.
std::shared_ptr<const Bitmap> bitmap_or_warning(const std::function<std::shared_ptr<const Bitmap>()>& load,
                                                LoadContext& context);
std::shared_ptr<const Bitmap> load_optional_bitmap(const std::string& referrer, std::string_view name,
                                                   LoadContext& context);

}  // namespace rastr
