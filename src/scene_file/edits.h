#pragma once

#include "scene_file/json/json.h"
#include "scene_file/scene_file.h"

namespace rastr::scene_format {

// Sets, appends or removes one value. Missing parents are made, and shorthands on the way are written out.
// What it adds gets `origin`. An Error has a key but no file.
void apply_edit(Json& root, const SceneEdit& edit, Origin origin, const Limit& nesting);

}  // namespace rastr::scene_format
