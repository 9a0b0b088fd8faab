#pragma once

#include "scene_file/document.h"
#include "scene_file/grammar.h"
#include "scene_file/read/loaded_assets.h"

namespace rastr::scene_format {

extern const Type scene_type;

// Before any other check, since a newer scene has keys that are unknown here.
void refuse_newer_version(const Document& document);

// Uses what `assets` holds, and adds what it loads.
Scene read_top_level(const Document& document, const SceneFile& file, LoadContext context,
                     LoadedAssets& assets);

}  // namespace rastr::scene_format
