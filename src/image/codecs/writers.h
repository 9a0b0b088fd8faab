#pragma once

#include <memory>

#include "image/encode.h"

// The formats that rastr writes with its own code. image/encode.cpp chooses among them.

namespace rastr {

// The file holds the size and the pixels, and nothing else.
std::unique_ptr<ImageWriter> make_png_writer(int width, int height, ByteSink sink);

std::unique_ptr<AnimationWriter> make_apng_writer(const Animation& animation, ByteSink sink);

// Each frame has a palette of its own. In an opaque animation a frame holds only the pixels that changed.
// Otherwise a pixel is transparent when its alpha is under a half, and else is composited over white.
std::unique_ptr<AnimationWriter> make_gif_writer(const Animation& animation, ByteSink sink);

// YUV4MPEG2 with 4:2:0 chroma, composited over white. The format can't name its matrix, so it has the one
// that readers assume: BT.601, in the limited range.
std::unique_ptr<AnimationWriter> make_y4m_writer(const Animation& animation, ByteSink sink);

}  // namespace rastr
