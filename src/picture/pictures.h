#pragma once

#include "picture/outcome.h"
#include "picture/picture_plan.h"
#include "scene/scene.h"

namespace rastr {

// Loads an input once, and renders and writes all that the plan asks of it.
void make_pictures(const Input& input, const PicturePlan& plan, const OutputClaims& claims,
                   LoadContext& context, Outcome& outcome);

// The scene with every camera moved round its up axis.
Scene turned_scene(Scene scene, double degrees);

}  // namespace rastr
