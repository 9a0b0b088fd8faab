#pragma once

#include <memory>

#include "image/encode.h"

namespace rastr {

// For Rgba8, and for grey as uint8_t or uint16_t. The file holds the size and the pixels, and nothing else.
template <class Pixel>
std::unique_ptr<RasterWriter<Pixel>> make_png_writer(int width, int height, ByteSink sink);

std::unique_ptr<AnimationWriter> make_apng_writer(const Animation& animation, ByteSink sink);

}  // namespace rastr
