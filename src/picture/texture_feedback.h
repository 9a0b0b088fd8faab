#pragma once

#include <span>

#include "platform/simd_level.h"
#include "scene/scene.h"
#include "texture/deferred_bitmaps.h"

namespace rastr {

// Finds what these pictures need of the deferred textures, and returns what to load.
//
// Where the textures are large beside the pictures, each is drawn once without texels, to learn exactly which
// tiles it reads: the feedback pass of virtual texturing.
DeferredBitmaps::Keep find_needed_texels(std::span<const Scene> scenes, SimdLevel simd,
                                         DeferredBitmaps& bitmaps);

}  // namespace rastr
