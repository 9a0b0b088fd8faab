#pragma once

#include <optional>
#include <string>

#include "formats/files/load_context.h"
#include "formats/gltf/json.h"
#include "formats/gltf/storage.h"
#include "scene/node_tree.h"

namespace rastr::gltf {

// Gives a tree that has its nodes and animations the meshes that those draw, at rest, with their skins and
// materials. `variant` is an index of KHR_materials_variants.
void read_meshes(Value root, NodeTree& tree, std::optional<size_t> variant, Storage& storage,
                 const std::string& path, LoadContext context);

}  // namespace rastr::gltf
