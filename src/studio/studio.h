#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scene/model.h"
#include "scene_file/scene_file.h"

namespace rastr {

enum class Look { studio, clay, technical, photo, drawing };

// How to show a bare model. The colour is written as in a scene, such as "#3b7dd8".
struct StudioOptions {
  Look look = Look::studio;
  int width = 256;
  int height = 256;
  std::optional<DVec3> up;  // by default, the usual up axis of the model's format
  std::optional<std::string> color;
  std::string environment;  // a sky's file, in place of the look's own light
  bool ground_shadow = false;
  bool grid = false;
  bool edges = false;
  bool wireframe = false;
  bool dimensions = false;
  bool has_view = false;  // the user has chosen one, which will replace the studio's
};

// The scene document that shows `model`, which it names as `file`. The camera has no eye, so edits to
// /camera/view, /camera/azimuth and /image keep the model framed.
scene_format::Json studio_scene(const Model& model, const std::string& file, const StudioOptions& options);

// The edits that put the model into a user's own scene, as the mesh named "model".
std::vector<SceneEdit> template_edits(const Model& model, const std::string& file,
                                      const StudioOptions& options);

}  // namespace rastr
