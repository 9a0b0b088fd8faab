#pragma once

#include "golden/changed_objects.h"
#include "golden/compare.h"
#include "render/render.h"

// What a comparison needs from a scene, besides its picture.

namespace rastr {

// What the scene's `check` key asks for. Its regions count from the bottom, and apply to each eye of a
// side-by-side pair.
MatchRules rules_of(const Scene& scene);

// Renders the scene again, for its object ids alone.
ObjectMap render_object_map(Scene scene, const RenderOptions& options = {});

}  // namespace rastr
