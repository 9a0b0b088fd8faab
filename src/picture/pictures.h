#pragma once

#include "picture/outcome.h"
#include "picture/picture_plan.h"

namespace rastr {

// Loads an input once, and renders and writes all that the plan asks of it.
void make_pictures(const Input& input, const PicturePlan& plan, const OutputClaims& claims,
                   LoadContext& context, Outcome& outcome);

}  // namespace rastr
