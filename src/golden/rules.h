#pragma once

#include "golden/compare.h"
#include "render/render.h"

namespace rastr {

// What a scene's `check` key asks for. Its regions count from the bottom, and hold for each eye of a
// side-by-side pair.
inline MatchRules rules_of(const Scene& scene) {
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

}  // namespace rastr
