#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/files/load_context.h"
#include "scene/scene.h"
#include "scene/strays/strays.h"
#include "scene_file/json/json.h"

namespace rastr {

// A change made to a scene's JSON before it is read.
struct SceneEdit {
  std::string pointer;
  std::string value;  // JSON, or else taken as a string
};

struct SceneFile {
  std::string path;  // names it in errors, and anchors its references
  std::string_view bytes;
  std::vector<SceneEdit> edits{};
  // Models that are loaded already, by the exact `file` string that names them. They skip the search and the
  // root check, which lets a model from standard input stand in a scene.
  std::map<std::string, ModelPtr> models{};
  // A document that was built in code, in place of `bytes`. Its errors have a key but no line.
  std::optional<scene_format::Json> tree{};
  // What "drop_strays" makes of those `models` for which it is known already.
  std::map<ModelPtr, TrimmedModel> trimmed_models{};
};

// The scene's JSON with its edits made, laid out for people to read. Paths are made absolute, so that it
// works wherever it is saved.
std::string print_scene(const SceneFile& file, const Limits& limits);

// Reads only the width and the height, at the scene's own time. The file need not have its objects yet.
ImageSettings read_image_size(SceneFile file, LoadContext context);

// The edits that let a scene's viewports and scissors follow a change of its size. None if it has neither.
std::vector<SceneEdit> layout_edits(const SceneFile& file, const Limits& limits);

// The JSON Schema of the format.
std::string scene_schema();

}  // namespace rastr
