#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "formats/files/load_context.h"
#include "platform/file_bytes.h"

// The one way to the files that a scene or a model refers to: find one, then read it. Both steps keep to
// the scope's root, or to its archive for a model that lies in a zip file.

namespace rastr {

// Finds the regular file that `referrer` calls `name`, forgiving backslashes, quotes, the wrong letter case
// and an author's absolute path. Empty when there is none. Throws for a URL, a device or pipe, or a file
// outside the root.
std::optional<std::string> find_reference(const std::string& referrer, std::string_view name,
                                          LoadContext context);

// The same for a model's texture, which may also lie in a "textures" folder beside or above the model.
std::optional<std::string> find_texture(const std::string& referrer, std::string_view name,
                                        LoadContext context);

// "part.stl" for "part.stl.gz", and any other path as it is.
std::string without_gzip_extension(std::string_view path);

// Whether a path leads into the folder `root`, once all symbolic links are followed.
bool is_inside(std::string path, const std::string& root);

// Reads a file, and logs it if it is on disk. A model's .gz file is decompressed.
FileBytes read_file(const std::string& path, LoadContext context);

}  // namespace rastr
