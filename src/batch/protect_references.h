#pragma once

#include <vector>

#include "batch/batch.h"
#include "picture/picture_plan.h"

namespace rastr {

// Pictures written among their inputs could replace another input's texture, as wood.json's would wood.png.
// When that is possible, this reads every input first, and protects all that they refer to.
void protect_references(const std::vector<Input>& inputs, const PicturePlan& plan, BatchOptions options,
                        OutputClaims& claims);

}  // namespace rastr
