#pragma once

#include <string>
#include <string_view>

#include "image/image.h"
#include "platform/limits.h"

namespace rastr {

// "-" is standard input. Errors name the file.
Image read_image_file(const std::string& path, const Limit& pixels);

// In the format that the extension names, or else PNG. Both make the folders on the way.
void write_image_file(const std::string& path, const Image& image);
void write_file_and_folders(const std::string& path, std::string_view bytes);

}  // namespace rastr
