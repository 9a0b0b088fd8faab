#pragma once

#include "render/data/frame.h"
#include "scene/scene.h"

namespace rastr {

// The same rows of both eyes as one picture. An anaglyph's buffers other than colour are the left eye's.
Frame join_eyes(const Frame& left, const Frame& right, StereoMode mode);

}  // namespace rastr
