#pragma once

#include <memory>

#include "image/encode.h"

namespace rastr {

// The file holds the size and the pixels, and nothing else.
std::unique_ptr<ImageWriter> make_png_writer(int width, int height, ByteSink sink);

std::unique_ptr<AnimationWriter> make_apng_writer(const Animation& animation, ByteSink sink);

}  // namespace rastr
