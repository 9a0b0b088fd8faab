#pragma once

#include <string>
#include <string_view>

#include "image/codecs/decoder.h"

namespace rastr {

// PNG, BMP, TGA and GIF.
ImageHeader stb_header(std::string_view bytes);
Image decode_with_stb(std::string_view bytes, int halvings);

// From 0 to 65535. Empty unless the file is a PNG of 16 bits.
Raster<Vec4> decode_16_bits_with_stb(std::string_view bytes);

// JPEG has no alpha, so the image is composited over white.
std::string encode_jpeg(const Image& image, int quality);
std::string encode_bmp(const Image& image);
std::string encode_tga(const Image& image);

}  // namespace rastr
