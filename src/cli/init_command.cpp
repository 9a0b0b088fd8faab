#include "cli/commands.h"
#include "platform/error.h"
#include "platform/file_status.h"
#include "platform/output_file.h"

namespace rastr {
namespace {

constexpr std::string_view starter_scene = R"(// Draw this scene with: rastr render scene.json -o out.png
// Every key is optional, and `rastr schema` describes them all.
{
  "version": 1,

  // Without "background" it is transparent. "antialias" is the number of samples per pixel.
  "image": {"width": 800, "height": 600, "background": "#c9d3df", "antialias": 4},

  // +y is up, and angles are in degrees. Without "eye", the camera is placed to fit the scene.
  "camera": {"eye": [3, 2.6, 5], "target": [0, 0.1, 0], "projection": {"type": "perspective", "fov": 35}},

  // Without "lights", default lights follow the camera. "direction" is the way that the light travels.
  "lights": [
    {"type": "ambient", "intensity": 0.3},
    {"type": "directional", "direction": [1, -2, -1.5], "intensity": 0.8, "shadow": true}
  ],

  // A mesh is a built-in shape, a list of positions, or a file: {"file": "model.obj"}.
  // Paths are relative to this file.
  "meshes": {
    "floor": {"shape": "plane"},
    "ball": {"shape": "sphere"},
    "block": {"shape": "box"}
  },

  // To put an image on a surface, add "texture": {"file": "wood.png"}.
  "materials": {
    "chalk": {"color": "#f4f1ea"},
    "red": {"color": "#d8432f", "specular": "#808080", "shininess": 64},
    "blue": {"color": "#2f6fd8"}
  },

  // A transform's steps are applied in order. An object's "children" move with it.
  "objects": [
    {"mesh": "floor", "material": "chalk", "transform": [{"scale": 3.2}]},
    {"mesh": "ball", "material": "red", "transform": [{"translate": [0.75, 0.5, 0.2]}]},
    {
      "mesh": "block",
      "material": "blue",
      "transform": [{"rotate": {"axis": [0, 1, 0], "angle": -10}}, {"translate": [-0.65, 0.5, 0]}]
    }
  ]
}
)";

ExitStatus write_starter_scene(const Arguments& arguments) {
  const std::string path = arguments.operands.empty() ? "scene.json" : arguments.operands[0];
  if (!is_stream(path) && link_status(path).kind != FileKind::missing) {
    throw Error({path}, "it exists already, and init never overwrites; give another name");
  }
  write_file(path, starter_scene);
  return ExitStatus::done;
}

}  // namespace

Command init_command() {
  return {.usage = "[FILE]",
          .description =
              "Writes a small scene with comments to FILE, or to scene.json. It never overwrites a file.",
          .max_operands = 1,
          .examples = {{"Start a scene, and draw it", "rastr init && rastr render scene.json -o out.png"}},
          .run = write_starter_scene};
}

}  // namespace rastr
