#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "formats/files/bitmaps.h"
#include "formats/files/load_context.h"
#include "platform/file_bytes.h"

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

}  // namespace rastr
