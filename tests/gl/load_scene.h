#pragma once

#include <string>

#include "platform/file_bytes.h"
#include "scene_file/scene_file.h"
#include "support/loading.h"

namespace rastr::mesa {

inline Scene load_scene(const std::string& path) {
  const FileBytes bytes = FileBytes::read(path);
  testing::Loading context;
  return read_scene({path, bytes.view()}, context);
}

}  // namespace rastr::mesa
