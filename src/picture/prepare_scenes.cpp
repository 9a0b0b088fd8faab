#include "picture/prepare_scenes.h"

#include <algorithm>
#include <map>
#include <set>

#include "formats/prepare_model.h"
#include "render/render.h"
#include "scene/census.h"
#include "scene/pbr_layers.h"
#include "scene/walk.h"
#include "texture/paging.h"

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
    for (const Piece& piece : object.model->pieces) {
      const Material* material = object.material_for(piece);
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
  walk_passes(scene.passes, add_object);
  return bitmaps;
}

std::set<BitmapPtr> pageable_images(const Scene& scene) {
  std::set<BitmapPtr> bitmaps;
  const auto add = [&](const std::vector<ImageUse>& images) {
    for (const ImageUse& image : images) {
      if (image.bitmap->is_pageable()) bitmaps.insert(image.bitmap);
    }
  };
  add(scene.images);
  std::set<const Model*> seen;
  walk_passes(scene.passes, [&](const Object& object, const DMat4& /*world_from_object*/) {
    if (!object.model->images.empty() && seen.insert(object.model.get()).second) add(object.model->images);
  });
  return bitmaps;
}

void draw_for_feedback(Scene scene, SimdLevel simd) {
  const std::set<const Bitmap*> cut_outs = cut_out_bitmaps(scene);
  for (Pass& pass : scene.passes) {
    // The camera frames the shadow on the ground, so that must have its real outline.
    if (pass.ground && pass.ground->shadow > 0) scene.feedback->load_early(cut_outs);
    if (cut_outs.empty()) pass.ambient_occlusion.reset();  // it then reads no texture
  }
  const auto discard = [](const Frame& /*rows*/) {};
  render_rows(scene, {simd, Eye::left}, discard);
  if (scene.stereo && scene.stereo->mode == StereoMode::files)
    render_rows(scene, {simd, Eye::right}, discard);
}

void mend_models(std::vector<Object>& objects, std::map<ModelPtr, ModelPtr>& mended, LoadContext context) {
  for (Object& object : objects) {
    if (object.model && !object.model->images.empty()) {
      ModelPtr& model = mended[object.model];
      if (!model) model = without_damaged_images(object.model, context);
      object.model = model;
    }
    mend_models(object.children, mended, context);
  }
}

}  // namespace

bool has_pageable_images(const Scene& scene) {
  return !pageable_images(scene).empty();
}

void page_textures(size_t count, const std::function<Scene(size_t)>& scene_at, SimdLevel simd) {
  if (count == 0) return;
  Paging paging;
  const auto with_stand_ins = [&](size_t index) {
    Scene scene = scene_at(index);
    scene.feedback = &paging;
    return scene;
  };
  const Scene first = with_stand_ins(0);
  const std::set<BitmapPtr> images = pageable_images(first);
  for (const BitmapPtr& bitmap : images) paging.add(bitmap);
  prepare_textures(first);

  const uint64_t texels = paging.texels_asked_for();
  const bool saves_much_memory = texels > 5'000'000;  // over 50 MB
  // Saving that much is worth a little more time over several pictures.
  const uint64_t max_cost = (saves_much_memory ? 8 : 1) * texels;
  uint64_t cost = 0;
  for (size_t index = 0; index < count; ++index) {
    const Scene scene = index == 0 ? first : scene_at(index);
    const uint64_t own_cost = feedback_cost(scene, saves_much_memory);
    // Frames that bring images of their own would all be held in memory at once.
    const bool has_others = !std::ranges::includes(images, pageable_images(scene));
    if (has_others || own_cost >= texels || (cost += own_cost) >= max_cost)
      return paging.load(Keep::all_texels);
  }
  for (size_t index = 0; index < count; ++index) draw_for_feedback(with_stand_ins(index), simd);
  paging.load(Keep::tiles_read);
}

void page_textures(std::span<const Scene> scenes, SimdLevel simd) {
  if (std::ranges::any_of(scenes, has_pageable_images))
    page_textures(
        scenes.size(), [&](size_t index) { return scenes[index]; }, simd);
}

void drop_damaged_images(Scene& scene, LoadContext context) {
  for (const ImageUse& image : scene.images) {
    if (!image.bitmap->check()) throw image.bitmap->damage()->at(image.place);
  }
  std::map<ModelPtr, ModelPtr> mended;
  for (Pass& pass : scene.passes) {
    mend_models(pass.objects, mended, context);
    for (Pass& instant : pass.instants) mend_models(instant.objects, mended, context);
  }
}

}  // namespace rastr
