#pragma once

#include <optional>
#include <string_view>

#include "image/image.h"
#include "platform/limits.h"

namespace rastr {

// A fast path for what most textures and all golden images are: 8-bit RGB or RGBA, not interlaced. Any other
// file, and a damaged one, gives nothing and is left to stb_image.
std::optional<Image> decode_plain_png(std::string_view bytes, const Limit& pixels);

}  // namespace rastr
