#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scene/model.h"
#include "scene_file/scene_file.h"

namespace rastr {

enum class Look { studio, clay, technical };

// How to show a bare model. The colour is in the scene format's words.
struct StudioOptions {
  Look look = Look::studio;
  int width = 256;
  int height = 256;
  std::optional<DVec3> up;  // left out, the format's habit
  std::optional<std::string> color;
  bool ground_shadow = false;
  bool grid = false;
  bool edges = false;
  bool wireframe = false;
};

// The JSON of the scene that shows `model`, which it names as `file`. The camera has no eye, so edits to
// /camera/view, /camera/azimuth and /image keep the model framed.
std::string studio_scene(const Model& model, const std::string& file, const StudioOptions& options);

// The edits that put the model into a user's own scene, as the mesh named "model".
std::vector<SceneEdit> template_edits(const Model& model, const std::string& file,
                                      const StudioOptions& options);

}  // namespace rastr
