#pragma once

#include <string>

#include "formats/prepare_model.h"
#include "support/read_scene.h"

namespace rastr::testing {

// Owns what a LoadContext refers to, and is its log.
struct Loading : LoadLog {
  Limits limits;
  FileScope scope;

  operator LoadContext() { return {limits, scope, *this}; }
};

// Both read a model, prepare it, and check its images.
inline Model model_from(const ModelFile& file, LoadContext context) {
  const ModelSource source = read_model(file, context);
  const uint64_t room = context.limits.texture_pixels.max;
  return *without_damaged_images(prepare_model(source, side_without_picture, room, context), context);
}

inline ModelPtr model_at(const std::string& path, double crease_degrees, LoadContext context) {
  TextureBudget budget(context.limits.texture_pixels);
  return without_damaged_images(load_model({path, {}, crease_degrees}, side_without_picture, budget, context),
                                context);
}

}  // namespace rastr::testing
