#pragma once

#include "formats/gltf/json.h"
#include "platform/limits.h"
#include "scene/node_tree.h"

namespace rastr::gltf {

// Fills tree.cameras and tree.lights. Neither is used by default, so one that is broken only holds its error.
// The cameras keep the file's indices, and a camera's second and later nodes follow them.
void read_cameras_and_lights(Value root, NodeTree& tree, const Limit& nesting);

}  // namespace rastr::gltf
