#pragma once

#include "scene_file/document.h"
#include "scene_file/grammar.h"

namespace rastr::scene_format {

extern const Type scene_type;

Scene read_top_level(const Document& document, const SceneFile& file, LoadContext& context);

}  // namespace rastr::scene_format
