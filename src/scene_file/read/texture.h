#pragma once

#include "scene_file/read/reading.h"

namespace rastr::scene_format {

extern const Record texture_record;

// By name or from a definition.
TexturePtr use_texture(const Node& use, Reading& reading);
TexturePtr read_texture(const Node& node, Reading& reading);

}  // namespace rastr::scene_format
