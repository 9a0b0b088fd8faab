#include "golden/scene_checks.h"

#include "scene/census.h"

namespace rastr {

MatchRules rules_of(const Scene& scene) {
  const CheckSettings& check = scene.check;
  MatchRules rules{.max_pixels = check.max_pixels,
                   .min_psnr = check.min_psnr,
                   .min_ssim = check.min_ssim,
                   .ignore_antialiasing = check.ignore_antialiasing};
  if (check.tolerance) rules.tolerance = *check.tolerance;
  for (const Rect& given : check.ignore) {
    const Rect region = intersection(given, {0, 0, scene.image.width, scene.image.height});
    for (int left = 0; left < picture_width(scene); left += scene.image.width) {
      rules.ignore.push_back(
          {left + region.x, scene.image.height - region.y_end(), region.width, region.height});
    }
  }
  return rules;
}

ObjectMap render_object_map(Scene scene, const RenderOptions& options) {
  scene.outputs = {};
  scene.outputs.ids = true;
  return {render(scene, options).ids, object_names(scene)};
}

}  // namespace rastr
