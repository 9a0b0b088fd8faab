#pragma once

#include <vector>

#include "cli/arguments.h"
#include "picture/picture_plan.h"

namespace rastr {

// Claims the plan's pictures and every other file that a flag asks for. A clash is a UsageError, and is found
// before anything is written.
OutputClaims claim_outputs(const Arguments& arguments, const std::vector<Input>& inputs,
                           const PicturePlan& plan);

}  // namespace rastr
