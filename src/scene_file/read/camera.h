#pragma once

#include "scene_file/node.h"

namespace rastr::scene_format {

extern const Record camera_record;

Camera read_camera(const Node& node);

}  // namespace rastr::scene_format
