#pragma once

#include <string_view>

#include "image/image.h"
#include "platform/limits.h"

namespace rastr {

// Decodes an image file's bytes, found by content, to 8-bit RGBA. `pixels` is checked before any is decoded.
// Errors name no file: the caller knows it.
Image decode_image(std::string_view bytes, const Limit& pixels);

}  // namespace rastr
