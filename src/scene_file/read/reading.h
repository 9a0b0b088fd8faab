#pragma once

#include <map>
#include <string>
#include <tuple>

#include "formats/files/model_file.h"
#include "scene_file/read/layout.h"
#include "scene_file/read/named.h"

namespace rastr::scene_format {

// What the parts of one scene share while it is read.
struct Reading {
  const SceneFile& file;
  LoadContext& context;
  Scene& scene;  // its image, targets and cells are read first

  Layout layout;
  Named<ModelPtr> meshes;
  Named<MaterialPtr> materials;
  Named<TexturePtr> textures;
  bool load_files = true;  // false for the definitions that nothing uses

  std::map<std::string, size_t> cell_numbers{};
  std::map<std::tuple<std::string, double, ModelSelection>, ModelPtr> models{};  // by path and crease angle
  std::map<std::tuple<size_t, int, double>, ModelPtr> shapes{};  // by shape, segments and crease angle
  std::map<std::tuple<const Model*, size_t, bool>, ModelPtr> placed_models{};  // by model, `up` and `fit`
  uint64_t shape_triangles = 0;
  uint64_t primitives = 0;
  uint64_t instances = 0;

  // The path of the file that `name` refers to.
  std::string find_file(const Node& name) const;
  // Both refuse a name that the scene does not declare.
  void check_target(std::string_view name, const Node& use) const;
  size_t cell_number(const Node& name) const;
};

}  // namespace rastr::scene_format
