#pragma once

#include "scene_file/json/json.h"

namespace rastr::scene_format {

// Where a scene gives a shape's or a file's name for a mesh, writes out the definition that it stands for. A
// name that the scene's own table of meshes has keeps that meaning.
void expand_bare_meshes(Json& root);

// The same for one value that stands where a mesh is wanted, such as a keyframe's.
void expand_bare_mesh(Json& mesh, const Json& root);

}  // namespace rastr::scene_format
