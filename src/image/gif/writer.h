#pragma once

#include <memory>

#include "image/encode.h"

namespace rastr {

// Each frame has a palette of its own. In an opaque animation a frame holds only the pixels that changed.
// Otherwise a pixel is transparent when its alpha is under a half, and else is composited over white.
std::unique_ptr<AnimationWriter> make_gif_writer(const Animation& animation, ByteSink sink);

}  // namespace rastr
