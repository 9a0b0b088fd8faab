#pragma once

#include "scene_file/scene_reader.h"

namespace rastr {

// Reads the scene at its own "time".
inline Scene read_scene(const SceneFile& file, LoadContext context) {
  const SceneReader reader(file, context);
  return reader.read_exposed(reader.start_time(), usual_frames_per_second, context);
}

}  // namespace rastr
