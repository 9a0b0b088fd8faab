#pragma once

#include <vector>

#include "formats/gltf/json.h"
#include "formats/gltf/storage.h"
#include "scene/animation.h"

namespace rastr::gltf {

// Never throws for a broken animation, since the model can still be drawn at rest: its clip holds the error.
// For the same reason the keys are held to `memory` by themselves, and take no room from the meshes.
std::vector<AnimationClip> read_animations(Value root, Storage& storage, const Limit& memory);

}  // namespace rastr::gltf
