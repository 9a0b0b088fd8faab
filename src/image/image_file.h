#pragma once

#include <string>

#include "image/image.h"
#include "platform/limits.h"

namespace rastr {

// "-" is standard input. Errors name the file.
Image read_image_file(const std::string& path, const Limit& pixels);

// In the format that the extension names, or else PNG. Makes the folders on the way.
void write_image_file(const std::string& path, const Image& image);

}  // namespace rastr
