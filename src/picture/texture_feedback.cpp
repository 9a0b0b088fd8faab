#include "picture/texture_feedback.h"

#include <algorithm>
#include <set>

#include "render/render.h"
#include "scene/census.h"
#include "scene/pbr_layers.h"
#include "scene/walk.h"

namespace rastr {
namespace {

// How many texels could be made and stored in the time that a feedback pass takes. Where the whole pyramids
// would take much memory, the pass is worth some time, so a dense mesh counts for less.
uint64_t feedback_cost(const Scene& scene, bool saves_much_memory) {
  const ImageSettings& image = scene.image;
  const uint64_t samples = uint64_t{1} * image.width * image.height * image.antialias.samples;
  const uint64_t frames = (scene.exposure ? scene.exposure->frames : 1) * (scene.stereo ? 2 : 1);
  return frames * (6 * samples + (saves_much_memory ? 2 : 25) * take_census(scene).primitives());
}

// The images that decide where a surface has holes.
std::set<const Bitmap*> cut_out_bitmaps(const Scene& scene) {
  std::set<const Bitmap*> bitmaps;
  const auto add = [&](const TexturePtr& map, bool by_alpha) {
    for (size_t i = 0; map && i < map->frames.size(); ++i) {
      if (!by_alpha || map->frames[i]->may_have_alpha()) bitmaps.insert(map->frames[i].get());
    }
  };
  const auto add_object = [&](const Object& object, const DMat4& /*world_from_object*/) {
    for (const Part& part : object.model->parts) {
      const Material* material = object.material_for(part);
      if (material == nullptr) continue;
      if (material->alpha_mode != AlphaMode::opaque || object.state->alpha_test) {
        add(material->texture, true);
        add(material->opacity_map, false);
      }
      if (is_transmissive(*material)) {
        add(material->texture, true);
        add(material->layers->transmission.map, false);
        add(material->metalness_map, false);
      }
    }
  };
  for (const Pass& pass : scene.passes) walk_objects(pass.objects, add_object);
  return bitmaps;
}

void draw_for_feedback(Scene scene, SimdLevel simd, DeferredBitmaps& bitmaps) {
  const std::set<const Bitmap*> cut_outs = cut_out_bitmaps(scene);
  for (Pass& pass : scene.passes) {
    // The camera frames the shadow on the ground, so that must have its real outline.
    if (pass.ground && pass.ground->shadow > 0) bitmaps.load_early(cut_outs);
    if (cut_outs.empty()) pass.ambient_occlusion.reset();  // it then reads no texture
  }
  const auto discard = [](const Frame& /*rows*/) {};
  render_rows(scene, {simd, Eye::left}, discard);
  if (scene.stereo && scene.stereo->mode == StereoMode::files)
    render_rows(scene, {simd, Eye::right}, discard);
}

}  // namespace

DeferredBitmaps::Keep find_needed_texels(std::span<const Scene> scenes, SimdLevel simd,
                                         DeferredBitmaps& bitmaps) {
  for (const Scene& scene : scenes) prepare_textures(scene);
  constexpr uint64_t many_texels = 5'000'000;  // over 50 MB
  const uint64_t texels = bitmaps.texels_asked_for();
  uint64_t cost = 0;
  for (const Scene& scene : scenes) cost += feedback_cost(scene, texels > many_texels);
  if (cost >= texels) return DeferredBitmaps::Keep::all_texels;
  for (const Scene& scene : scenes) draw_for_feedback(scene, simd, bitmaps);
  return DeferredBitmaps::Keep::tiles_read;
}

}  // namespace rastr
