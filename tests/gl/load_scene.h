#pragma once

#include <string>

#include "formats/scene/scene_file.h"
#include "platform/file_bytes.h"

namespace rastr::mesa {

inline Scene load_scene(const std::string& path) {
  const FileBytes bytes = FileBytes::read(path);
  LoadContext context;
  return read_scene({path, bytes.view()}, context);
}

}  // namespace rastr::mesa
