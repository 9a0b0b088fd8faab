#pragma once

#include "scene_file/node.h"

namespace rastr::scene_format {

extern const Record image_record;

void read_image(const Node& image, Scene& scene);

}  // namespace rastr::scene_format
