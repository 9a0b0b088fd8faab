#pragma once

#include "picture/outcome.h"
#include "picture/picture_plan.h"

namespace rastr {

// Renders and writes all that the plan asks of an input.
void make_pictures(const Input& input, SceneSource& source, const PicturePlan& plan,
                   const OutputClaims& claims, LoadContext context, Outcome& outcome);

}  // namespace rastr
