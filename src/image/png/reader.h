#pragma once

#include <memory>
#include <string_view>

#include "image/codecs/decoder.h"
#include "image/row_reader.h"

namespace rastr {

// Apple's variant, which begins with a CgBI chunk, is left to stb_image.
inline bool is_png(std::string_view bytes) {
  return bytes.starts_with("\x89PNG") && bytes.substr(0, 16).find("CgBI") == std::string_view::npos;
}

ImageHeader png_header(std::string_view bytes);
// Whether it has neither an alpha channel, nor a palette, nor a transparent colour.
bool png_is_opaque(std::string_view bytes);

// Null for an interlaced file, and at full size for one whose chunks are out of order. At full size it is
// stricter than decode_png, which leaves the last word on a damaged file to stb_image.
std::unique_ptr<RowReader> png_rows(std::string_view bytes, int halvings);
Image decode_png(std::string_view bytes, int halvings);

}  // namespace rastr
