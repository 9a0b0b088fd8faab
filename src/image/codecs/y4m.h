#pragma once

#include <memory>

#include "image/encode.h"

namespace rastr {

// YUV4MPEG2 with 4:2:0 chroma, composited over white. The format can't name its matrix, so it has the one
// that readers assume: BT.601, in the limited range.
std::unique_ptr<AnimationWriter> make_y4m_writer(const Animation& animation, ByteSink sink);

}  // namespace rastr
