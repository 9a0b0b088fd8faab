#include "support/small_render.h"

#include <algorithm>

#include "scene/node_tree.h"
#include "scene_file/scene_file.h"
#include "studio/studio.h"
#include "support/loading.h"
#include "support/sample_files.h"

namespace rastr::testing {

SmallRenderer::SmallRenderer() {
  for (const SampleFile& file : sample_companions()) folder_.write(file.name, file.bytes);
}

Loading SmallRenderer::context() const {
  Loading context;
  context.scope.root = folder_.path();
  context.limits.texture_pixels.max = 1 << 22;  // room for shadow maps of the default size
  context.limits.triangles.max = 5000;
  context.limits.instances.max = 200;
  context.limits.decompressed_bytes.max = 16 << 20;
  return context;
}

Scene SmallRenderer::read(std::string_view scene) const {
  Loading loading = context();
  return read_scene({folder_.path("scene.json"), scene}, loading);
}

Scene SmallRenderer::show(const std::string& name, std::string_view model, size_t variety) const {
  Loading loading = context();
  const ModelPtr loaded =
      without_strays(std::make_shared<const Model>(model_from({folder_.path(name), model}, loading))).model;
  StudioOptions options;
  options.width = 20;
  options.height = 12;
  options.look = static_cast<Look>(variety % 3);
  options.wireframe = variety % 5 == 4;
  options.ground_shadow = options.grid = variety % 7 == 6;
  std::vector<SceneEdit> edits;
  if (const NodeTree* tree = loaded->nodes.get()) {
    if (!tree->animations.empty()) edits = {{"/meshes/model/animation", "0"}, {"/time", "0.7"}};
    if (!tree->cameras.empty() && variety % 8 == 0) edits.push_back({"/camera", R"({"model": 0})"});
    if (!tree->lights.empty()) edits.push_back({"/model_lights", "true"});
  }
  return read_scene(
      {folder_.path("scene.json"), {}, edits, {{name, loaded}}, studio_scene(*loaded, name, options)},
      loading);
}

Frame SmallRenderer::draw(Scene scene, const RenderOptions& options) {
  scene.image.width = std::min(scene.image.width, 37);
  scene.image.height = std::min(scene.image.height, 19);
  if (scene.exposure) scene.exposure->frames = std::min(scene.exposure->frames, 2);
  for (Pass& pass : scene.passes) {
    for (Light& light : pass.lights) {
      if (light.shadow) light.shadow->size = std::min(light.shadow->size, 32);
    }
  }
  return render(scene, options);
}

}  // namespace rastr::testing
