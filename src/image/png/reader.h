#pragma once

#include <optional>
#include <string_view>

#include "image/codecs/decoder.h"

namespace rastr {

// Apple's variant, which begins with a CgBI chunk, is left to stb_image.
inline bool is_png(std::string_view bytes) {
  return bytes.starts_with("\x89PNG") && bytes.substr(0, 16).find("CgBI") == std::string_view::npos;
}

ImageHeader png_header(std::string_view bytes);
Image decode_png(std::string_view bytes, int halvings);

// decode_png tries these two, and leaves to stb_image the files for which they give nothing.

// A fast path for most textures and all golden images: 8-bit RGB or RGBA, not interlaced and not damaged.
std::optional<Image> decode_plain_png(std::string_view bytes);
// For any file that is not interlaced. It holds only two rows at full size.
std::optional<Image> decode_png_rows(std::string_view bytes, int halvings);

}  // namespace rastr
