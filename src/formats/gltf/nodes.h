#pragma once

#include <vector>

#include "formats/gltf/json.h"
#include "formats/gltf/storage.h"
#include "platform/limits.h"
#include "scene/animation.h"
#include "scene/node_tree.h"

namespace rastr::gltf {

// The nodes, their rest pose and the roots to draw: those of the default scene, or else of the first that has
// nodes, or else every node without a parent. A file with no nodes gets one for each mesh.
NodeTree read_nodes(Value root);

// The item of /meshes that a node of that tree shows. Absent if none.
Value mesh_of_node(Value root, size_t node);

// The nodes that draw a mesh, at rest or when an animation shows them, in the order of drawing. Throws for a
// cycle, and for what is over the limits once shared nodes and instances are multiplied out.
std::vector<size_t> drawing_nodes(Value root, const NodeTree& tree, const Limits& limits);

// Empty unless the node has EXT_mesh_gpu_instancing.
std::vector<MeshInstance> read_instances(Value node, Storage& storage);

Skin read_skin(Value skin, const NodeTree& tree, Storage& storage, const Limit& nesting);

// Fills tree.cameras and tree.lights. Neither is used by default, so one that is broken only holds its error.
// The cameras keep the file's indices, and a camera's second and later nodes follow them.
void read_cameras_and_lights(Value root, NodeTree& tree, const Limit& nesting);

// Never throws for a broken animation, since the model can still be drawn at rest: its clip holds the error.
// For the same reason the keys are held to `memory` by themselves, and take no room from the meshes.
std::vector<AnimationClip> read_animations(Value root, Storage& storage, const Limit& memory);

}  // namespace rastr::gltf
