#pragma once

#include <assimp/scene.h>

#include <string>

#include "importers/common/job.h"

namespace rastr::importer {

// The scene as GLB: its nodes, meshes, materials, skins, morph targets and animations. `model_from_scene`
// goes on a node above the root.
std::string write_scene(const aiScene& scene, const aiMatrix4x4& model_from_scene, const Job& job);

}  // namespace rastr::importer
