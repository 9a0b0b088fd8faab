#pragma once

#include <string>
#include <string_view>

#include "image/image.h"
#include "platform/limits.h"

namespace rastr {

// PNG, BMP, TGA, GIF, PSD and binary PNM.
Image decode_with_stb(std::string_view bytes, const Limit& pixels);

// JPEG has no alpha, so the image is laid over white.
std::string encode_jpeg(const Image& image, int quality);
std::string encode_bmp(const Image& image);
std::string encode_tga(const Image& image);

}  // namespace rastr
